// Package drawing draws a problem's constraint graph, grouped by owner, as SVG or DOT.
//
// A drawing has the names of agents, variables and constraints, and says which constraints
// are hard and who holds the private ones. It has no cost and no value.
package drawing

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// shared is the holder of a constraint that is not private.
const shared = -1

// link stands for all the constraints that would look alike.
type link struct {
	scope  []int // sorted
	hard   bool
	holder int
	names  []string
}

func linksOf(p *dcop.Problem) []link {
	var links []link
	at := map[string]int{}
	for _, c := range p.Constraints {
		l := link{scope: slices.Sorted(slices.Values(c.Scope)), hard: slices.Contains(c.Costs, dcop.Forbidden), holder: shared}
		if c.Holder != nil {
			l.holder = *c.Holder
		}
		key := fmt.Sprint(l.scope, l.hard, l.holder)
		if _, seen := at[key]; !seen {
			at[key], links = len(links), append(links, l)
		}
		links[at[key]].names = append(links[at[key]].names, c.Name)
	}
	return links
}

// title is what a viewer shows when the pointer rests on the link.
func (l link) title(p *dcop.Problem) string {
	title := legible(strings.Join(l.names, ", "), longText)
	if l.hard {
		title += "; hard"
	}
	if l.holder != shared {
		title += "; private to " + legible(p.Agents[l.holder], longText)
	}
	return title
}

func (l link) colour() string {
	switch {
	case l.holder != shared:
		return colourOf(l.holder)
	case l.hard:
		return "#222222"
	}
	return "#8a8a8a"
}

func (l link) width() float64 {
	if l.hard {
		return 2.4
	}
	return 1
}

func colourOf(agent int) string {
	palette := [...]string{"#1f6fb2", "#c8570a", "#1d8a4e", "#b0308f", "#8a6d00", "#0b8793", "#c22f3a", "#6a4cc2"}
	return palette[agent%len(palette)]
}

// owned lists each agent's variables.
func owned(p *dcop.Problem) [][]int {
	lists := make([][]int, len(p.Agents))
	for i, v := range p.Variables {
		lists[v.Agent] = append(lists[v.Agent], i)
	}
	return lists
}

// longText is the most characters of a name in a tooltip, or in DOT.
const longText = 200

// legible spells out the characters of a name that do not print, and cuts it to at most so many.
func legible(name string, most int) string {
	var text []rune
	for _, r := range name {
		if strconv.IsGraphic(r) {
			text = append(text, r)
		} else {
			text = append(text, []rune(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))...)
		}
		if len(text) > most {
			return string(text[:most-1]) + "…"
		}
	}
	return string(text)
}
