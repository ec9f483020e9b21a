package dcop

import (
	"regexp"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/wcsp"
)

// dimacsComments matches the comments and blank lines that may come before DIMACS's first line of data.
const dimacsComments = `^(?:\s|c[^\n]*\n)*`

// foreignFormats are known by how they begin.
var foreignFormats = []struct {
	start *regexp.Regexp
	what  string
}{
	{regexp.MustCompile(`^(?:\s|#[^\n]*\n)*(?i:MARKOV|BAYES)\s+(?:#[^\n]*\s+)*\d`), "a UAI model of probabilities"},
	{regexp.MustCompile(dimacsComments + `p[ \t]+(?:edges?|col)[ \t]+\d`), "a DIMACS graph, with no colours or costs"},
	{regexp.MustCompile(dimacsComments + `p[ \t]+cnf[ \t]+\d`), "a DIMACS CNF formula"},
	{regexp.MustCompile(dimacsComments + `p[ \t]+wcnf[ \t]+\d`), "a DIMACS WCNF formula"},
	// Since 2022 WCNF has no "p" line. A clause is "h" or a weight, its literals, and 0.
	{regexp.MustCompile(dimacsComments + `(?:(?:h|\d+)(?:[ \t]+-?[1-9]\d*)+[ \t]+0[ \t]*(?:\n\s*|$)){2}`), "a DIMACS WCNF formula"},
}

// refuseForeign names the format of a file that is in a well-known one with no reader here.
func refuseForeign(f source.File) error {
	for _, format := range foreignFormats {
		if !format.start.Match(f.Text[:min(len(f.Text), 1<<18)]) || hasSection(f) {
			continue
		}
		// A WCSP file begins with any name, MARKOV too.
		if wcsp.Detect(f) {
			if _, err := wcsp.Read(f); err == nil {
				return nil
			}
		}
		return f.At(0).Errorf("this is %s, which is not supported; give pyDCOP's YAML, XCSP 2, WCSP or CFN", format.what)
	}
	return nil
}
