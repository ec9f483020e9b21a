package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
)

type row = experiment.Row

// dimension is a setting that a study may vary.
type dimension struct {
	name  string
	value func(row) float64
	// optional is set if zero stands for a default.
	optional bool
}

// dimensions are in the order of their claim to the x axis.
var dimensions = []dimension{
	{"agents", func(r row) float64 { return float64(r.Agents) }, false},
	{"density", func(r row) float64 { return r.Density }, true},
	{"values", func(r row) float64 { return float64(r.Values) }, true},
	{"nodes", func(r row) float64 { return float64(r.Nodes) }, true},
	{"latency (ms)", func(r row) float64 { return r.Latency * 1000 }, true},
	{"largest cost", func(r row) float64 { return float64(r.MaxCost) }, true},
	{"links", func(r row) float64 { return float64(r.Links) }, true},
}

// measure is what one plot shows.
type measure struct {
	name, title string
	unit        unit
	value       func(row) float64
	// whole gives the extrapolated value, if the measure has one.
	whole func(row) float64
}

var (
	online = measure{
		"simulated-time", "Simulated online time", duration,
		func(r row) float64 { return r.Online }, func(r row) float64 { return r.ExtrapolatedOnline },
	}
	withOffline = measure{
		"simulated-total", "Simulated time with offline work", duration,
		func(r row) float64 { return r.Online + r.Offline }, func(r row) float64 { return r.ExtrapolatedOnline + r.ExtrapolatedOffline },
	}
	wall = measure{
		"wall-time", "Wall time", duration,
		func(r row) float64 { return r.Wall }, func(r row) float64 { return r.ExtrapolatedWall },
	}
	comparisons = measure{
		"comparisons", "Comparisons", number,
		func(r row) float64 { return float64(r.Comparisons) }, func(r row) float64 { return float64(r.ExtrapolatedComparisons) },
	}
	measures = []measure{
		online, withOffline, wall, comparisons,
		{"rounds", "Rounds", number, func(r row) float64 { return float64(r.Rounds) }, nil},
		{"messages", "Messages", number, func(r row) float64 { return float64(r.Messages) }, nil},
		{"bytes", "Bytes sent", size, func(r row) float64 { return float64(r.Bytes) }, nil},
		{"memory", "Peak memory", size, func(r row) float64 { return float64(r.Memory) }, nil},
	}
)

// panel is the rows that differ only in system, sweeps, seed and the setting on the x axis.
type panel struct {
	title, xLabel string
	rows          []row
	x             func(row) tick
	// named is set if the x axis lists problems, which no line should join.
	named bool
}

// group splits rows by a key, in the order in which the keys first appear.
func group[K comparable](rows []row, key func(row) K) (groups [][]row) {
	index := map[K]int{}
	for _, r := range rows {
		k := key(r)
		if _, seen := index[k]; !seen {
			index[k], groups = len(groups), append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], r)
	}
	return groups
}

func where(rows []row, keep func(row) bool) []row {
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !keep(r) })
}

// panels gives each problem the first setting that varies as its x axis, and a panel for each mix
// of the others. Problems on which nothing varies share a panel.
func panels(rows []row) (list []panel) {
	var single []row
	places := map[string]float64{}
	for _, own := range group(rows, func(r row) string { return r.Problem }) {
		x := slices.IndexFunc(dimensions, func(d dimension) bool { return len(group(own, d.value)) > 1 })
		if x < 0 {
			single, places[own[0].Problem] = append(single, own...), float64(len(places))
			continue
		}
		d, title := dimensions[x], func(r row) string { return describe(r, x) }
		for _, part := range group(own, title) {
			list = append(list, panel{title: title(part[0]), xLabel: d.name, rows: part, x: func(r row) tick {
				return tick{d.value(r), digits(d.value(r))}
			}})
		}
	}
	if len(single) > 0 {
		p := panel{title: "by problem", xLabel: "problem", rows: single, named: true, x: func(r row) tick { return tick{places[r.Problem], r.Problem} }}
		if len(places) == 1 {
			p.title = describe(single[0], -1)
		}
		list = append(list, p)
	}
	return list
}

// describe names a row's problem and its settings, but for one dimension.
func describe(r row, except int) string {
	parts := []string{r.Problem}
	for i, d := range dimensions {
		if i != except && (d.value(r) != 0 || !d.optional) {
			parts = append(parts, fmt.Sprintf("%s %v", d.name, d.value(r)))
		}
	}
	return strings.Join(parts, ", ")
}

// frame is a plot over the panel's x axis, with no series yet.
func (p panel) frame(study *experiment.Study) plot {
	var ticks []tick
	for _, rows := range group(p.rows, p.x) {
		ticks = append(ticks, p.x(rows[0]))
	}
	slices.SortFunc(ticks, func(a, b tick) int { return cmp.Compare(a.at, b.at) })
	seeds := len(group(p.rows, func(r row) int { return r.Seed }))
	method := fmt.Sprintf("mean and range of %d seeds", seeds)
	if seeds == 1 {
		method = "1 seed"
	}
	text := fmt.Sprintf("%s; %s; cutoff %s", p.title, method, seconds(study.Cutoff.Seconds()))
	for _, s := range study.Systems {
		if s.Cutoff > 0 {
			text += fmt.Sprintf(", %s for %s", seconds(s.Cutoff.Seconds()), s.Name)
		}
	}
	return plot{xLabel: p.xLabel, x: through(ticks, !p.named), subtitle: text}
}

func refused(r row) bool { return r.Status == experiment.Refused }

func label(r row) string { return experiment.Label(r.System, r.Sweeps) }

// longest returns a system's rows at its most sweeps, and their label.
func (p panel) longest(system experiment.System) (string, []row) {
	sweeps := slices.Max(append([]int{0}, system.Sweeps...))
	return experiment.Label(system.Name, sweeps), where(p.rows, func(r row) bool { return r.System == system.Name && r.Sweeps == sweeps })
}

// plots draws every measure. For the comparator alone, they are per comparison.
func (p panel) plots(study *experiment.Study) (plots []plot) {
	for _, m := range measures {
		out := p.frame(study)
		out.name, out.title, out.yLabel, out.unit = m.name, m.title, m.title, m.unit
		each := len(study.Parties) > 0 && m.name != "memory"
		if each && m.name == "comparisons" {
			continue
		} else if each {
			out.title += " per comparison"
			out.yLabel = out.title
		}
		for i, system := range study.Systems {
			if m.name == "comparisons" && system.Algorithm.Traits().Oblivious {
				continue
			}
			name, rows := p.longest(system)
			rows = where(rows, func(r row) bool { return !each || r.Comparisons > 0 })
			out.series = append(out.series, series{
				name: name + p.caveats(system, rows), style: styles(study.Systems)[i], loose: p.named, points: p.points(rows, m, each),
			})
		}
		if len(out.series) > 0 {
			plots = append(plots, out)
		}
	}
	return plots
}

// caveats says what a system's points do not show: that its answers are unproven, and where it made no run.
func (p panel) caveats(system experiment.System, rows []row) (text string) {
	if system.Algorithm.Traits().Inexact {
		text = " (not exact)"
	}
	var places []string
	for _, seeds := range group(rows, p.x) {
		if len(where(seeds, refused)) == len(seeds) {
			places = append(places, p.x(seeds[0]).label)
		}
	}
	if len(places) > 0 {
		text += ", refused at " + strings.Join(places, ", ")
	}
	return text
}

// points sums up one system's rows over the seeds. A cut-off point that measured nothing is left
// out. A refused run marks its point, since those that ran are the easier ones.
func (p panel) points(rows []row, m measure, each bool) (points []point) {
	for _, seeds := range group(rows, p.x) {
		at := point{x: p.x(seeds[0]).at}
		if slices.ContainsFunc(seeds, refused) {
			at.mark = cutOff
		}
		if seeds = slices.DeleteFunc(seeds, refused); len(seeds) == 0 {
			continue
		}
		values := make([]float64, len(seeds))
		for i, r := range seeds {
			switch values[i] = m.value(r); {
			case each:
				values[i] /= float64(r.Comparisons)
			case m.whole != nil && m.whole(r) > 0:
				values[i], at.mark = m.whole(r), max(at.mark, extrapolated)
			case r.Status == experiment.CutOff:
				at.mark = cutOff
			}
			at.y += values[i] / float64(len(seeds))
		}
		if at.low, at.high = slices.Min(values), slices.Max(values); at.y > 0 || at.mark == measured {
			points = append(points, at)
		}
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
	return points
}
