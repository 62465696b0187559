package flagname

import "testing"

func TestReword(t *testing.T) {
	for message, want := range map[string]string{
		"raise the limit with Limits.Rows":                            "raise the limit with --max-rows",
		`use Options.Backend = "vb", not Options.Noise`:               "use --backend vb, not --noise",
		"Options.Models = All, Options.Models and Options.K":          "-n 0, -n and -k",
		`set it with Options.Consts["größe"]`:                         "set it with -c größe=VALUE",
		`use Input.Pred = "ban"`:                                      "use -d ban=FILE",
		`write it with ground.Export and Format.Name = "cnf", please`: "write it with psc ground --format cnf, please",
		"Options.csv and Limits.xlsx":                                 "Options.csv and Limits.xlsx",
	} {
		if got := Reword(message); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
