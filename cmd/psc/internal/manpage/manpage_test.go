package manpage

import "testing"

func TestHelpIsNeverReadAsRoff(t *testing.T) {
	for text, want := range map[string]string{
		".ps files\n.so too":  `\&.ps files` + "\n" + `\&.so too`,
		"'quoted' \"twice\"":  `\(aqquoted\(aq \(dqtwice\(dq`,
		`-o C:\new ~/plan.ps`: `\-o C:\enew \(ti/plan.ps`,
	} {
		if got := escape(text); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}
