package dcop

import (
	"strings"
	"testing"
)

func TestForeignFormatsAreRefusedByName(t *testing.T) {
	for text, want := range map[string]string{
		"MARKOV\n2\n2 3\n1\n2 0 1\n\n6\n1 2 3 4 5 6\n":    "UAI",
		"\ufeff# rain\r\nBAYES\r\n1\r\n2\r\n1\r\n1 0\r\n": "UAI",
		"c\nc a path: short\n\np edge 3 2\ne 1 2\ne 2 3":  "DIMACS graph",
		"p\tcol 2 1\ne 1 2\n":                             "DIMACS graph",
		"c 1 2 3 4\np cnf 2 1\n1 -2 0\n":                  "DIMACS CNF",
		"p wcnf 2 1 9\n9 1 -2 0\n":                        "DIMACS WCNF",
		"c no header\nh 1 2 3 4 0\n5 -1 0\n":              "DIMACS WCNF",
	} {
		if _, err := loadText(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", text, err)
		}
	}
	if p := mustLoad(t, "MARKOV 1 2 1 9\n2\n1 0 4 0\n"); p.Name != "MARKOV" {
		t.Errorf("a WCSP file that only looks like UAI is named %q", p.Name)
	}
}
