package dcop

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/pydcop"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

func pyOver(values, code string) string {
	return strings.Replace(pyIntention(code), "[0 .. 3]", values, 1)
}

func TestPyDCOPValues(t *testing.T) {
	const table = "  e: {type: extensional, default: 9, "
	for _, c := range []struct{ text, domain, want string }{
		{pyOver("[[1, 2], [4, 0.5]]", "9 if x == y else x[0] - y[1]"), `[[1,2],[4,0.5]]`, "0.5"},
		{pyOver("[[], [a, [yes, ~]]]", "-len(x) - (x == ['a', [True, None]])"), `[[],["a",[true,null]]]`, "-3"},
		{pyOver("[null, 0, 'null']", "1 if x is None else 5"), `[null,0,"null"]`, "1"},
		{pyOver("[~, 0]", "0") + table + "variables: [x, y], values: {2: None 0}}\n", `[null,0]`, "2"},
		{pyOver("[~, 0]", "0") + table + "variables: x, values: {2: null}}\n", `[null,0]`, "2"},
		{pyOver("[[1, a], [2]]", "len(x)") + table + "variables: x, values: {2: [1, a]}}\n", `[[1,"a"],[2]]`, "4"},
		{pyOver("[[1, a], [2]]", "len(x)") + table + "variables: x, values: {2: \"[1, 'a'] | [2]\"}}\n", `[[1,"a"],[2]]`, "3"},
		{pyOver("[~, 1]", "3 if e is None else 4") + "external_variables: {e: {domain: d, initial_value: null}}\n", `[null,1]`, "3"},
		{pyOver(`["a\/b", "\uD83D\ude00", "c\\/", 'd\/', e\/]`, "len(x)"), `["a/b","😀","c\\/","d\\/","e\\/"]`, "1"},
	} {
		p := mustLoad(t, c.text)
		data, err := json.Marshal(p.Variables[0].Domain)
		if got := optimum(t, p); err != nil || string(data) != c.domain || got != c.want {
			t.Errorf("got %s over %s (%v), want %s over %s", got, data, err, c.want, c.domain)
		}
		var read []Value
		if err := json.Unmarshal(data, &read); err != nil || !slices.Equal(read, p.Variables[0].Domain) {
			t.Errorf("%s reads back as %v, %v", data, read, err)
		}
		for _, format := range []string{"yaml", "xcsp"} {
			if data, _, err := p.Encode(format); err != nil || optimum(t, mustLoad(t, string(data))) != c.want {
				t.Errorf("%s changed the optimum over %s: %v", format, c.domain, err)
			}
		}
	}
	for want, text := range map[string]string{
		"not supported": pyOver("[[1], [2]]", "x.pop()"),
		"the tag":       pyOver("[!!python/tuple [1], 2]", "0"),
		"twice":         pyOver("[[1], [1]]", "0"),
		"4096 bytes":    pyOver("[["+strings.Repeat("1,", 2000)+"]]", "0"),
		"valid YAML":    pyOver(`["\ud83d", b]`, "0"),
	} {
		if _, err := loadText(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestPyDCOPWarnings(t *testing.T) {
	for text, want := range map[string]string{
		pyCostFunction("cost_function: x, noise_level: 0.2"):                                   ":5: noise_level is ignored",
		pyIntention("x") + pyAgents + "{q: {computations: {x: 0}}, r: {computations: {x: 0}}}": "several agents",
		pyIntention("x") + pyAgents + "{s: {computations: {x: 0}}}":                            `no agent "s"`,
		pyIntention("x * (10 ** 30 - 1)"):                                                      "27 significant digits",
	} {
		if p := mustLoad(t, text); len(p.Warnings) != 1 || !strings.Contains(p.Warnings[0], want) || optimum(t, p) != "0" {
			t.Errorf("got %q, want %q", p.Warnings, want)
		}
	}
}

func TestFirstReadingOfOwnersAndPenalties(t *testing.T) {
	text := pyIntention("1e18 if x == y else 0.07") + pyAgents + "{p: {computations: {x: 0, y: 0, z: 0}}}"
	d, err := pydcop.Read([]source.File{{Name: "p.yaml", Text: []byte(text), FirstReading: true}}, "")
	if err != nil {
		t.Fatal(err)
	}
	if p, err := fromDraft(d); err != nil || len(p.Agents) != 3 || p.Rounding != 0.5 || p.Penalties != nil {
		t.Errorf("got %+v, %v", p, err)
	}
}
