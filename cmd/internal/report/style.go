package report

import (
	"cmp"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
)

// style is an index of looks.
type style int

const (
	blue style = iota
	green
	red
	black
	purple
	orange
	sky
	grey
)

// looks has Okabe and Ito's colours, which stay apart for colour-blind readers, with grey for
// their yellow. Each has a shape of its own: a path around the origin.
var looks = [...]struct{ colour, shape string }{
	blue:   {"#0072b2", "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0z"},
	green:  {"#009e73", "M-3.6-3.6h7.2v7.2h-7.2z"},
	red:    {"#d55e00", "M0-5l5 5l-5 5l-5-5z"},
	black:  {"#000000", "M4.8 0l-8 4.6v-9.2z"},
	purple: {"#cc79a7", "M0 4.8l-4.6-8h9.2z"},
	orange: {"#e69f00", "M0-4.8l4.6 8h-9.2z"},
	sky:    {"#56b4e9", "M-4.8 0l8 4.6v-9.2z"},
	grey:   {"#808080", "M0-4.6l4.4 3.2l-1.7 5.1h-5.4l-1.7-5.1z"},
}

var usualStyles = map[actors.Algorithm]style{
	actors.PCSyncBB: blue, actors.Elimination: green, actors.Anneal: orange, actors.Auto: sky, actors.SyncBB: grey, actors.PSyncBB: purple,
}

func usualStyle(s experiment.System) style {
	algorithm := cmp.Or(s.Algorithm, actors.PCSyncBB)
	if algorithm == actors.PCSyncBB && s.Preset == "paper" {
		return red
	}
	return usualStyles[algorithm]
}

func tuned(s experiment.System) bool {
	return s.Comparator != "" || s.Circuit != "" || s.Shares != "" || s.Order != "" || s.Width != 0 || s.Beam != 0 || s.HideTopology
}

// styles gives each system its algorithm's style, so that it is the same in every study. Where
// several share an algorithm, the first that is not tuned keeps it, and the rest take free ones.
func styles(systems []experiment.System) []style {
	list := slices.Repeat([]style{-1}, len(systems))
	give := func(i int, s style) {
		if list[i] < 0 && !slices.Contains(list, s) {
			list[i] = s
		}
	}
	for _, late := range []bool{false, true} {
		for i, s := range systems {
			if tuned(s) == late {
				give(i, usualStyle(s))
			}
		}
	}
	for i := range systems {
		for _, s := range []style{black, sky, purple, grey, orange, green, red, blue} {
			give(i, s)
		}
	}
	return list
}
