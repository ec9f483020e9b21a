package pydcop

import (
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// pyDCOP's parser follows YAML 1.1, and ours mostly 1.2, so we type unquoted scalars ourselves.
var (
	intForm    = regexp.MustCompile(`^[-+]?(0[0-7_]*|[1-9][0-9_]*|0b[01_]+|0x[0-9a-fA-F_]+)$`)
	floatForm  = regexp.MustCompile(`^([-+]?[0-9][0-9_]*\.[0-9_]*|\.[0-9][0-9_]*)([eE][-+][0-9]+)?$`)
	notFinite  = regexp.MustCompile(`^([-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))$`)
	base60Form = regexp.MustCompile(`^[-+]?[1-9][0-9_]*(:[0-5]?[0-9])+(\.[0-9_]*)?$`)
	octalForm  = regexp.MustCompile(`^[-+]?0+[1-7][0-7]+$`) // where base 8 and base 10 disagree
)

// value reads a member of a domain, with the type that pyDCOP gives it.
func (n node) value() (draft.Value, error) {
	s := n.Value
	switch {
	case n.isNull():
		return draft.Null(), nil
	case n.Style&yaml.TaggedStyle != 0 && n.Tag != "!!str" && n.Tag != "!!seq":
		return draft.Value{}, n.errorf("the tag %s is not supported; remove it", draft.Quote(n.Tag))
	case n.Kind == yaml.SequenceNode:
		return n.listValue()
	case n.Kind != yaml.ScalarNode:
		return draft.Value{}, n.errorf("this value is not a string, a number, a boolean, null or a list; write one, in quotes if it is text")
	case n.Style != 0:
		return draft.Text(s), nil
	}
	switch s {
	case "true", "True", "TRUE", "yes", "Yes", "YES", "on", "On", "ON":
		return draft.Bool(true), nil
	case "false", "False", "FALSE", "no", "No", "NO", "off", "Off", "OFF":
		return draft.Bool(false), nil
	}
	digits := strings.ReplaceAll(s, "_", "")
	switch {
	case base60Form.MatchString(s), intForm.MatchString(s) && octalForm.MatchString(digits):
		return draft.Value{}, n.errorf("pyDCOP reads %s as a number in base 8 or 60; put it in quotes, or write a plain number", draft.Quote(s))
	case intForm.MatchString(s):
		if i, err := strconv.ParseInt(digits, 0, 64); err == nil {
			return draft.Int(i), nil
		}
	case floatForm.MatchString(s):
		if f, err := strconv.ParseFloat(digits, 64); err == nil {
			return draft.Float(f), nil
		}
	case !notFinite.MatchString(s):
		return draft.Text(s), nil
	}
	return draft.Value{}, n.errorf("%s is not a finite number of 64 bits; put it in quotes, or use a smaller one", draft.Quote(s))
}

// maxListBytes limits one list value, written as JSON.
const maxListBytes = 4096

func (n node) listValue() (draft.Value, error) {
	var items []draft.Value
	size := 0
	for _, item := range n.items() {
		v, err := item.value()
		if err != nil {
			return draft.Value{}, err
		}
		if size += len(v.JSON()) + len(", "); size > maxListBytes {
			return draft.Value{}, n.errorf("this list is past the limit of %d bytes for one value; use a shorter one", maxListBytes)
		}
		items = append(items, v)
	}
	return draft.List(items), nil
}

// spell returns what Python's str gives for v.
func spell(v draft.Value) string {
	switch v {
	case draft.Bool(true):
		return "True"
	case draft.Bool(false):
		return "False"
	case draft.Null():
		return "None"
	}
	if v.Kind != draft.KindList {
		return v.String()
	}
	var members []string
	for _, item := range v.Items() {
		member := spell(item)
		if item.Kind == draft.KindText {
			member = quoteAsPython(member)
		}
		members = append(members, member)
	}
	return "[" + strings.Join(members, ", ") + "]"
}

// quoteAsPython is Python's repr, for printable text.
func quoteAsPython(s string) string {
	if s = strings.ReplaceAll(s, `\`, `\\`); strings.Contains(s, "'") && !strings.Contains(s, `"`) {
		return `"` + s + `"`
	}
	return "'" + strings.ReplaceAll(s, "'", `\'`) + "'"
}

// cost reads a cost. Quotes are allowed, since JSON puts them around every key.
func (n node) cost(maximize bool) (draft.Cost, error) {
	s := strings.ToLower(strings.ReplaceAll(n.Value, "_", ""))
	switch strings.TrimPrefix(s, "+") {
	case ".inf", "inf", "infinity":
		if maximize {
			return draft.Cost{}, n.errorf("an infinite gain leaves no optimum under \"objective: max\"; write -.inf to forbid a combination")
		}
		return draft.Forbidden(), nil
	case "-.inf", "-inf", "-infinity":
		if !maximize {
			return draft.Cost{}, n.errorf("an infinite gain leaves no optimum under \"objective: min\"; write .inf to forbid a combination")
		}
		return draft.Forbidden(), nil
	}
	if octalForm.MatchString(s) {
		return draft.Cost{}, n.errorf("pyDCOP reads a cost with a leading zero in base 8; remove the zero")
	}
	if c, ok := draft.ParseDecimal(s); ok {
		return c, nil
	}
	if i, err := strconv.ParseInt(s, 0, 64); err == nil {
		return draft.Integer(i), nil
	}
	return draft.Cost{}, n.errorf("a cost must stand here; write a number such as 12 or -0.5, or .inf to forbid")
}
