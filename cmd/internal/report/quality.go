package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
)

func answered(r row) bool   { return r.Gap != "" }
func hasPercent(r row) bool { return r.GapPercent != "" }

// gapMeasure is in percent, unless one of the rows missed a best of zero.
func gapMeasure(rows []row) measure {
	parse := func(text string) float64 {
		value, _ := strconv.ParseFloat(text, 64)
		return value
	}
	if slices.ContainsFunc(rows, func(r row) bool { return answered(r) && !hasPercent(r) }) {
		return measure{title: "Gap to the best known, in units of cost", unit: number, value: func(r row) float64 { return parse(r.Gap) }}
	}
	return measure{
		title: "Gap to the best known cost", unit: percentage,
		value: func(r row) float64 { return parse(r.GapPercent) },
	}
}

// gapPoint sums up the rows that have an answer, at their mean wall time. It reports false if there are none.
func gapPoint(all []row, m measure) (at point, found bool) {
	rows := where(all, answered)
	for i, r := range rows {
		gap := m.value(r)
		if i == 0 {
			at.low = gap
		}
		at.x, at.y = at.x+r.Wall/float64(len(rows)), at.y+gap/float64(len(rows))
		at.low, at.high = min(at.low, gap), max(at.high, gap)
		if r.Status == experiment.CutOff || len(rows) < len(all) {
			at.mark = cutOff
		}
	}
	return at, len(rows) > 0
}

// references says what the rows' gaps are measured from.
func references(rows []row) string {
	rows = where(rows, answered)
	switch proven := len(where(rows, func(r row) bool { return r.Reference == experiment.Optimum })); proven {
	case 0:
		return "the best found"
	case len(rows):
		return "the optimum"
	default:
		return fmt.Sprintf("the optimum in %d runs, else the best found", proven)
	}
}

// qualityPlots draws the gap against time for each place on the x axis, and then along that axis.
func (p panel) qualityPlots(study *experiment.Study) (plots []plot) {
	add := func(out plot, m measure) {
		out.unit, out.yLabel, out.linear = m.unit, "Gap", true
		out.cutOffMeans = "hollow: a run was cut off at its best so far, or has no answer and is left out"
		out.series = slices.DeleteFunc(out.series, func(s series) bool { return len(s.points) == 0 })
		for _, s := range out.series {
			slices.SortFunc(s.points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
		}
		if len(out.series) > 0 {
			plots = append(plots, out)
		}
	}
	places := group(p.rows, p.x)
	for i, rows := range places {
		out, m := p.frame(study), gapMeasure(rows)
		out.name, out.xLabel = fmt.Sprint("quality", i+1), "wall time"
		out.title = fmt.Sprintf("%s, against time: %s %s", m.title, p.xLabel, p.x(rows[0]).label)
		var times []float64
		for i, system := range study.Systems {
			line := series{name: system.Name, style: styles(study.Systems)[i], loose: len(system.Sweeps) < 2}
			for _, seeds := range group(where(rows, func(r row) bool { return r.System == system.Name }), label) {
				if at, found := gapPoint(seeds, m); found {
					line.points, times = append(line.points, at), append(times, at.x)
				}
			}
			out.series = append(out.series, line)
		}
		out.x = fit(times, true, duration)
		add(out, m)
	}
	if len(places) > 1 {
		add(p.gapPlot(study))
	}
	return plots
}

func (p panel) gapPlot(study *experiment.Study) (plot, measure) {
	out, m := p.frame(study), gapMeasure(p.rows)
	out.name, out.title = "gap", m.title
	for i, system := range study.Systems {
		name, rows := p.longest(system)
		line := series{name: name, style: styles(study.Systems)[i], loose: p.named}
		for _, seeds := range group(rows, p.x) {
			if at, found := gapPoint(seeds, m); found {
				at.x = p.x(seeds[0]).at
				line.points = append(line.points, at)
			}
		}
		out.series = append(out.series, line)
	}
	return out, m
}

func (p panel) gapTable() table {
	t := table{Head: []string{p.xLabel, "system", "runs with an assignment", "mean gap", "worst gap", "measured from"}}
	p.cells(func(place string, systems [][]row) {
		m := gapMeasure(slices.Concat(systems...))
		for _, rows := range systems {
			gaps := []string{"–", "–", "–"}
			if at, found := gapPoint(rows, m); found {
				gaps = []string{m.unit.write(at.y), m.unit.write(at.high), references(rows)}
			}
			t.Rows = append(t.Rows, append([]string{place, label(rows[0]), fmt.Sprintf("%d of %d", len(where(rows, answered)), len(rows))}, gaps...))
		}
	})
	return t
}

// Gaps has a sentence for each inexact system and number of sweeps, over all of a study's problems.
func Gaps(f *experiment.Folder) (lines []string) {
	all := f.Rows()
	for _, system := range f.Systems {
		own := where(all, func(r row) bool { return r.System == system.Name && system.Algorithm.Traits().Inexact })
		for _, rows := range group(own, label) {
			line := fmt.Sprintf("%s: an assignment in %d of %d runs", label(rows[0]), len(where(rows, answered)), len(rows))
			relative := where(rows, hasPercent)
			m := gapMeasure(relative)
			if at, found := gapPoint(relative, m); found {
				line += fmt.Sprintf("; mean gap %s, worst %s, from %s", m.unit.write(at.y), m.unit.write(at.high), references(relative))
			}
			if missed := len(where(rows, answered)) - len(relative); missed > 0 {
				line += fmt.Sprintf("; %d missed a best of 0, so without a percentage", missed)
			}
			lines = append(lines, line+".")
		}
	}
	return lines
}
