package drawing

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const awkward = "<b>\"&amp;\\N\x1b\n"

// sample has every kind of constraint, and an agent with no variable. Its costs are all cost.
func sample(name string, cost dcop.Cost) *dcop.Problem {
	return &dcop.Problem{
		Name: name, Agents: []string{name, "bob", "notary"},
		Variables: []dcop.Variable{{Name: name}, {Name: "y", Agent: 1}, {Name: "z"}},
		Constraints: []dcop.Constraint{
			{Name: "soft", Scope: []int{0, 1}, Costs: []dcop.Cost{cost}},
			{Name: "again", Scope: []int{1, 0}, Costs: []dcop.Cost{cost}},
			{Name: "must", Scope: []int{0, 1}, Costs: []dcop.Cost{cost, dcop.Forbidden}},
			{Name: name, Scope: []int{1, 2}, Costs: []dcop.Cost{cost}, Holder: new(0)},
			{Name: "three", Scope: []int{2, 0, 1}, Costs: []dcop.Cost{cost}},
			{Name: "one", Scope: []int{2}, Costs: []dcop.Cost{cost}},
		},
	}
}

func mustSVG(t *testing.T, p *dcop.Problem) []byte {
	t.Helper()
	svg, err := SVG(p)
	if err != nil {
		t.Fatal(err)
	}
	return svg
}

// parse returns an SVG's elements and texts.
func parse(t *testing.T, svg []byte) (elements, texts []string) {
	t.Helper()
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return elements, texts
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			elements = append(elements, token.Name.Local)
		case xml.CharData:
			texts = append(texts, string(token))
		}
	}
}

func TestNamesStayText(t *testing.T) {
	plain, _ := parse(t, mustSVG(t, sample("x", 1)))
	elements, texts := parse(t, mustSVG(t, sample(awkward, 1)))
	if !slices.Equal(elements, plain) || !slices.Contains(texts, `<b>"&amp;\N\x1b\n`) {
		t.Errorf("a name changed the SVG: %q, %q", elements, texts)
	}
	parse(t, mustSVG(t, sample("\xff\uffff"+strings.Repeat("&", 999), 1)))
	if dot, want := string(DOT(sample(awkward, 1))), `v0 [label="<b>\"&amp;amp;\\N\\x1b\\n"]`; !strings.Contains(dot, want) {
		t.Errorf("no %s in\n%s", want, dot)
	}
}

func TestCostsLeaveNoTrace(t *testing.T) {
	a, b := sample("x", 0), sample("x", 987654)
	if !bytes.Equal(mustSVG(t, a), mustSVG(t, b)) || !bytes.Equal(DOT(a), DOT(b)) {
		t.Error("a drawing depends on the costs")
	}
}

func TestKindsAreToldApart(t *testing.T) {
	p := sample("x", 1)
	both := string(DOT(p)) + string(mustSVG(t, p))
	for _, want := range []string{
		"v0 [label=\"x\"]\n    v2 [label=\"z\"]\n  }",
		`v0 -- v1 [color="#8a8a8a", penwidth=1, tooltip="soft, again"]`,
		`v0 -- v1 [color="#222222", penwidth=2.4, tooltip="must; hard"]`,
		`v1 -- v2 [color="#1f6fb2", penwidth=1, style=dashed, tooltip="x; private to x"]`,
		"c3 -- v0", "c3 -- v1", "c3 -- v2", "c4 -- v2",
		`stroke-width="1"><title>soft, again<`, `stroke-width="2.4"><title>must; hard<`,
		`stroke-dasharray="5 3"><title>x; private to x<`, "<title>three<", "<title>notary<",
	} {
		if !strings.Contains(both, want) {
			t.Errorf("missing: %s", want)
		}
	}
	if strings.Contains(both, "NaN") || strings.Contains(both, "%!") {
		t.Errorf("malformed:\n%s", both)
	}
}

func TestLimits(t *testing.T) {
	p := &dcop.Problem{Agents: []string{"a"}, Variables: make([]dcop.Variable, MaxVariables)}
	for i := range MaxLines + 1 {
		u := i % MaxVariables
		p.Constraints = append(p.Constraints, dcop.Constraint{Scope: []int{u, (u + 1 + i/MaxVariables) % MaxVariables}})
	}
	if _, err := SVG(p); err == nil {
		t.Error("took a line too many")
	}
	p.Constraints = p.Constraints[1:]
	mustSVG(t, p)
	p.Variables = append(p.Variables, dcop.Variable{})
	if _, err := SVG(p); err == nil {
		t.Error("took a variable too many")
	}
}
