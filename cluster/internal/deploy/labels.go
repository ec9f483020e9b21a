package deploy

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

// labels gives the values to print for a variable. A problem file's tables cannot name every
// value, for example one with a space, so the file may have to number them.
type labels struct {
	Variable string  `yaml:"variable,required"`
	Values   []label `yaml:"values,required"`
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
	for i, l := range all {
		at := "labels." + strconv.Itoa(i)
		level := slices.IndexFunc(a.Manifest.Public.Levels, func(level dcop.Level) bool { return level.Name == l.Variable })
		switch size := len(a.Domains[level]); {
		case size == 0:
			return file.Errorf(at, "this is not one of the party's own variables; correct the name, or remove its labels")
		case size != len(l.Values):
			return file.Errorf(at, "the variable has %d values; give as many labels", size)
		}
		a.Domains[level] = nil
		for _, value := range l.Values {
			a.Domains[level] = append(a.Domains[level], dcop.Value(value))
		}
	}
	return nil
}

// appendLabels writes one entry of the list.
func appendLabels(b []byte, v dcop.Variable) []byte {
	b = fmt.Appendf(b, "  - variable: %q\n    values:\n", v.Name)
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
