package deploy

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

// labels gives the values to print for a variable. A problem file's tables cannot name every
// value, for example one with a space, so the file may have to number them.
type labels struct {
	Variable string   `yaml:"variable,required"`
	Values   []string `yaml:"values,required"`
	// JSON says that every label is JSON, which is how to write null or a list.
	JSON bool `yaml:"json"`
	// For names the value that each label stands for. The default is the problem file's order.
	For []string `yaml:"for"`
}

// readLabel reads a JSON number, boolean or string. Anything else is text as it stands.
func readLabel(text string) dcop.Value {
	var value dcop.Value
	if start := strings.TrimSpace(text); start == "null" || strings.HasPrefix(start, "[") ||
		start != text && !strings.HasPrefix(start, `"`) || value.UnmarshalJSON([]byte(text)) != nil {
		return dcop.Text(text)
	}
	return value
}

func (a *Agent) label(file *settings.File, all []labels) error {
	plain, levels := maps.Clone(a.Domains), a.Manifest.Levels()
	for i, l := range all {
		at := "labels." + strconv.Itoa(i)
		level, ok := levels[l.Variable]
		switch size := len(a.asWritten[level]); {
		case !ok || size == 0:
			return file.Errorf(at, "this is not one of the party's own variables; correct the name, or remove its labels")
		case size != len(l.Values):
			return file.Errorf(at, "the variable has %d values; give as many labels", size)
		}
		labelled := a.asWritten[level]
		if l.For != nil {
			from, err := match(l.For, labelled, "this list")
			if err != nil {
				return file.Errorf(at+".for", "variable %q %w", l.Variable, err)
			}
			labelled = pick(labelled, from)
		}
		labelOf := map[dcop.Value]dcop.Value{}
		for i, value := range labelled {
			label := readLabel(l.Values[i])
			if l.JSON {
				if err := label.UnmarshalJSON([]byte(l.Values[i])); err != nil {
					return file.Errorf(at+".values."+strconv.Itoa(i), "%v", err)
				}
			}
			labelOf[value] = label
		}
		printed := make([]dcop.Value, len(labelled))
		for i, value := range plain[level] {
			printed[i] = labelOf[value]
		}
		a.Domains[level] = printed
	}
	return nil
}

// appendLabels writes one entry of the list.
func appendLabels(b []byte, v dcop.Variable, written []string) []byte {
	b = fmt.Appendf(b, "  - variable: %q\n    for: %s\n    values:\n", v.Name, manifest.List(written))
	asJSON := slices.ContainsFunc(v.Domain, func(value dcop.Value) bool {
		text, _ := value.MarshalJSON() // a valid domain has only finite values
		return readLabel(string(text)) != value
	})
	for _, value := range v.Domain {
		text := []byte(value.String())
		if asJSON || readLabel(string(text)) != value {
			text, _ = value.MarshalJSON()
		}
		b = fmt.Appendf(b, "      - %q\n", text)
	}
	if asJSON {
		b = append(b, "    json: true\n"...)
	}
	return b
}
