package dcop

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/pydcop"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/wcsp"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/xcsp"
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

// hasSection reports whether a line starts with a key that every YAML problem has.
func hasSection(f source.File) bool {
	return bytes.HasPrefix(f.Text, []byte("variables:")) || bytes.Contains(f.Text, []byte("\nvariables:"))
}

// foreignExtensions are those of toulbar2's other formats.
var foreignExtensions = []string{".uai", ".lg", ".cnf", ".wcnf", ".opb", ".qpbo", ".pre", ".bep", ".lp"}

// readDraft picks the reader by content. The extension decides only whose message a broken file gets.
func readDraft(files []source.File, party string) (*draft.Draft, error) {
	for _, f := range files {
		if err := refuseForeign(f); err != nil {
			return nil, err
		}
		var read func(source.File) (*draft.Draft, error)
		switch extension := f.Extension(); {
		case xcsp.Detect(f):
			read = xcsp.Read
		case wcsp.DetectCFN(f):
			read = wcsp.ReadCFN
		case wcsp.Detect(f):
			read = wcsp.Read
		case hasSection(f):
			continue
		case extension == ".xml" || extension == ".xcsp":
			read = xcsp.Read
		case extension == ".cfn":
			read = wcsp.ReadCFN
		case extension == ".wcsp":
			read = wcsp.Read
		case slices.Contains(foreignExtensions, extension):
			return nil, f.At(0).Errorf("the %s format is not supported; give pyDCOP's YAML, XCSP 2, WCSP or CFN", extension)
		default:
			continue
		}
		if len(files) > 1 {
			return nil, f.At(0).Errorf("only a YAML problem can be spread over several files; name this one alone")
		}
		return read(f)
	}
	return pydcop.Read(files, party)
}
