package report

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/psc-lang/psc/ground"
)

// browse opens a page in Chromium, and returns what that prints.
func browse(t *testing.T, page *Page, action string) string {
	browser, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip("chromium is not installed")
	}
	folder := t.TempDir()
	path := filepath.Join(folder, "report.html")
	if err := os.WriteFile(path, []byte(html(t, page)), 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + filepath.Join(folder, "profile"), action,
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it refuses to start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	out, err := exec.CommandContext(ctx, browser, append(args, path)...).Output()
	if err != nil {
		t.Fatalf("chromium: %v", err)
	}
	return string(out)
}

// The page that a browser builds keeps its parts, and has no element that a user's text made.
func TestInBrowser(t *testing.T) {
	dom := browse(t, fullPage(), "--dump-dom")
	if strings.Contains(dom, "<script") || strings.Contains(dom, "<img") {
		t.Error("a user's text became an element")
	}
	if strings.Count(dom, "<svg") != 2 || strings.Count(dom, "<table") != 3 || !strings.Contains(dom, "<text>&lt;/title&gt;") {
		t.Errorf("parts are missing from %s", dom)
	}
}

func TestAMonthPrintsWholeOnTheFirstPage(t *testing.T) {
	if _, err := exec.LookPath("pdftotext"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("pdftotext is not installed")
	}
	work := ground.Relation{Name: "work", Columns: []ground.Column{{Name: "person"}, {Name: "day"}, {Name: "shift"}}}
	hours := ground.Relation{Name: "hours", Columns: []ground.Column{{Name: "person"}, {Name: "value"}}, Quantity: true}
	for person := range 14 {
		name := ground.Symbol(fmt.Sprintf("Doctor with long name %c", 'a'+person))
		hours.Rows = append(hours.Rows, []ground.Value{name, ground.Decimal(2325, 1)})
		for day := range 31 {
			date := ground.Date(time.Date(2027, 3, day+1, 0, 0, 0, 0, time.UTC))
			work.Rows = append(work.Rows, []ground.Value{name, date, ground.Symbol("X-ray room")})
		}
	}
	pdf := filepath.Join(t.TempDir(), "report.pdf")
	browse(t, &Page{Title: "rota", Status: "optimal", Relations: []ground.Relation{hours, work}}, "--print-to-pdf="+pdf)
	out, err := exec.CommandContext(t.Context(), "pdftotext", "-layout", "-l", "1", pdf, "-").Output()
	text := strings.Join(strings.Fields(string(out)), " ")
	if row := strings.Repeat("X ", 31) + "232.5"; err != nil || strings.Count(text, row) != 14 || !strings.Contains(text, "29 30 31") || strings.Contains(text, "optimal") {
		t.Errorf("%v: the first page has\n%s", err, out)
	}
}
