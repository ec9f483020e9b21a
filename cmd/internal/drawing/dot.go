package drawing

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// DOT writes the graph for Graphviz, with a cluster for each owner. It takes a problem of any size.
func DOT(p *dcop.Problem) []byte {
	var b bytes.Buffer
	fmt.Fprintf(&b, "// Thick: hard. Dashed: private, in its holder's colour. Square: a constraint on one variable, or on three or more.\n"+
		"graph {\n  label=%s\n  labelloc=t\n", quoted(legible(p.Name, longText)))
	for agent, variables := range owned(p) {
		fmt.Fprintf(&b, "  subgraph cluster_%d {\n    label=%s\n    color=%q\n    fontcolor=%[3]q\n", agent, quoted(legible(p.Agents[agent], longText)), colourOf(agent))
		for _, v := range variables {
			fmt.Fprintf(&b, "    v%d [label=%s]\n", v, quoted(legible(p.Variables[v].Name, longText)))
		}
		if len(variables) == 0 { // Graphviz leaves out an empty cluster
			fmt.Fprintf(&b, "    a%d [label=\"no variable\", shape=plaintext]\n", agent)
		}
		b.WriteString("  }\n")
	}
	for i, l := range linksOf(p) {
		look := fmt.Sprintf("color=%q, penwidth=%g", l.colour(), l.width())
		if l.holder != shared {
			look += ", style=dashed"
		}
		if len(l.scope) == 2 {
			fmt.Fprintf(&b, "  v%d -- v%d [%s, tooltip=%s]\n", l.scope[0], l.scope[1], look, quoted(l.title(p)))
			continue
		}
		fmt.Fprintf(&b, "  c%d [shape=square, label=\"\", width=0.12, %s, tooltip=%s]\n", i, look, quoted(l.title(p)))
		for _, v := range l.scope {
			fmt.Fprintf(&b, "  c%d -- v%d [%s]\n", i, v, look)
		}
	}
	b.WriteString("}\n")
	return b.Bytes()
}

// quoted keeps Graphviz from reading escapes, such as \N, and entities in a text.
func quoted(text string) string { return `"` + dotEscapes.Replace(text) + `"` }

var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")
