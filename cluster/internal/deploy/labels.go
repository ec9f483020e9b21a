package deploy

import (
	"encoding/json"
	"fmt"
	"maps"
	"strconv"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

// labels gives the values to print for a variable. A problem file's tables cannot name every
// value, for example one with a space, so the file may have to number them.
type labels struct {
	Variable string  `yaml:"variable,required"`
	Values   []label `yaml:"values,required"`
	// For names the value that each label stands for. The default is the problem file's order.
	For []string `yaml:"for"`
}

// label is a JSON number, boolean or string. Anything else is text as it stands.
type label dcop.Value

func (l *label) UnmarshalText(data []byte) error {
	text, value := string(data), dcop.Text(string(data))
	var quoted string
	whole, wholeErr := strconv.ParseInt(text, 10, 64)
	real, realErr := strconv.ParseFloat(text, 64)
	switch {
	case !json.Valid(data) || text == "null":
	case wholeErr == nil:
		value = dcop.Int(whole)
	case realErr == nil:
		value = dcop.Float(real)
	case text == "true" || text == "false":
		value = dcop.Bool(text == "true")
	case json.Unmarshal(data, &quoted) == nil:
		value = dcop.Text(quoted)
	}
	*l = label(value)
	return nil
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
		labelOf := map[dcop.Value]label{}
		for i, value := range labelled {
			labelOf[value] = l.Values[i]
		}
		printed := make([]dcop.Value, len(labelled))
		for i, value := range plain[level] {
			printed[i] = dcop.Value(labelOf[value])
		}
		a.Domains[level] = printed
	}
	return nil
}

// appendLabels writes one entry of the list.
func appendLabels(b []byte, v dcop.Variable, written []string) []byte {
	b = fmt.Appendf(b, "  - variable: %q\n    for: %s\n    values:\n", v.Name, manifest.List(written))
	for _, value := range v.Domain {
		text := []byte(value.String())
		var read label
		if _ = read.UnmarshalText(text); dcop.Value(read) != value {
			text, _ = value.MarshalJSON() // a valid domain has only finite values
		}
		b = fmt.Appendf(b, "      - %q\n", text)
	}
	return b
}
