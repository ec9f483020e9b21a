package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
)

// sections shows an elastic run: its course and events, its jobs' times, and what the nodes gained.
func (h history) sections() []section {
	list := []section{
		{Title: "Jobs over time", plots: []plot{h.timeline(), h.latencies()}, Table: h.eventTable()},
		{Title: "Latency", Note: h.totals(), Table: h.latencyTable()},
	}
	if levels := h.levels(); len(levels) > 1 && levels[0].jobs > 0 {
		list[0].plots = append(list[0].plots, h.scaling(levels))
		list = append(list, section{Title: "Throughput against nodes", Table: scalingTable(levels)})
	}
	return list
}

func (h history) subtitle() string {
	e := h.study.Elastic
	text := fmt.Sprint("jobs submitted at once: ", e.Jobs)
	if len(e.Load) > 0 {
		text += " at first"
	}
	if e.NodeCPUs > 0 {
		text += fmt.Sprint("; node_cpus ", e.NodeCPUs)
	}
	if e.NodeCapacity > 0 {
		text += fmt.Sprint("; node_capacity ", e.NodeCapacity)
	}
	for _, latency := range h.study.Latency {
		text += fmt.Sprint("; latency ", seconds(latency.Seconds()))
	}
	return fmt.Sprint(text, "; cutoff ", seconds(h.study.Cutoff.Seconds()))
}

// overTime is an empty plot with the run's time axis and its events.
func (h history) overTime(name, title string, u unit) plot {
	p := plot{name: name, title: title, subtitle: h.subtitle(), xLabel: "time (s)", x: fit([]float64{h.duration()}, false, plain), unit: u}
	for _, e := range h.phases[1:] {
		if e.Start <= p.x.high {
			p.events = append(p.events, tick{e.Start, e.Action})
		}
	}
	return p
}

func (h history) timeline() plot {
	p := h.overTime("throughput", "Nodes, queue and throughput", plain)
	counts := []point{{y: float64(h.study.Nodes[0])}}
	for _, e := range h.record.Events {
		counts = append(counts, point{x: e.End, y: float64(e.Nodes)})
	}
	p.strips = []strip{{"Nodes", h.stairs(counts, green)}}
	var queue []point
	for _, s := range h.record.Samples {
		queue = append(queue, point{x: s.At, y: float64(s.Queued)})
	}
	if len(queue) > 0 {
		p.strips = append(p.strips, strip{"Jobs in the queue", h.stairs(queue, red)})
	}

	// Bins of whole seconds, at most 30 of them. Jobs that end after the last bin are left out.
	span := math.Ceil(h.duration() / 30)
	var rate []point
	for at := 0.0; at+span <= h.duration(); at += span {
		rate = append(rate, point{x: at + span/2, y: h.finished(at, at+span) / span})
	}
	p.yLabel, p.linear, p.series = "Jobs finished per second", true, []series{{name: fmt.Sprintf("mean over %v s", span), points: rate}}
	return p
}

// stairs holds each value until the next, and the last until the end of the duration.
func (h history) stairs(changes []point, look style) series {
	s := series{style: look, bare: true}
	for i, at := range changes {
		until := h.duration()
		if i+1 < len(changes) {
			until = min(until, changes[i+1].x)
		}
		if at.x < until {
			s.points = append(s.points, at, point{x: until, y: at.y})
		}
	}
	return s
}

func (h history) latencies() plot {
	p := h.overTime("job-latency", "Job latency", duration)
	jobs := series{name: "one job, at the time it was submitted", loose: true}
	for _, r := range h.rows {
		job := point{x: r.Start, y: r.Wall}
		if r.Status == experiment.CutOff {
			job.mark = cutOff
		}
		jobs.points = append(jobs.points, job)
	}
	p.series, p.yLabel, p.cutOffMeans = []series{jobs}, "Latency", "hollow: cut off"
	return p
}

func (h history) scaling(levels []level) plot {
	got, ideal := series{name: "measured"}, series{name: "ideal: in proportion to the nodes", style: grey, dashed: true, bare: true}
	var ticks []tick
	for _, l := range levels {
		ticks = append(ticks, tick{l.nodes, digits(l.nodes)})
		got.points = append(got.points, point{x: l.nodes, y: l.rate()})
		ideal.points = append(ideal.points, point{x: l.nodes, y: levels[0].rate() * l.nodes / levels[0].nodes})
	}
	return plot{
		name: "scaling", title: "Throughput against nodes", subtitle: h.subtitle(),
		xLabel: "nodes", yLabel: "Jobs finished per second", x: through(ticks, false), unit: plain, linear: true, series: []series{ideal, got},
	}
}

func scalingTable(levels []level) table {
	t := table{Head: []string{"nodes", "measured for", "jobs", "per second", "gain", "ideal gain"}}
	for _, l := range levels {
		t.Rows = append(t.Rows, []string{
			digits(l.nodes), seconds(l.time), fmt.Sprint(int(l.jobs)), digits(l.rate()),
			digits(l.rate() / levels[0].rate()), digits(l.nodes / levels[0].nodes),
		})
	}
	return t
}

func (h history) eventTable() table {
	t := table{Head: []string{"began", "event", "took", "nodes after it", "jobs interrupted", "time to recover"}}
	for _, p := range h.phases[1:] {
		interrupted, recovery := "–", "–"
		if h.handled() {
			interrupted = fmt.Sprint(len(h.interrupted(p)))
		}
		if took, known := h.recovery(p); known {
			recovery = seconds(took)
		}
		t.Rows = append(t.Rows, []string{seconds(p.Start), p.Action, seconds(p.End - p.Start), fmt.Sprint(p.Nodes), interrupted, recovery})
	}
	return t
}

// handled reports whether the rows have a Handling, which those of an older journal lack.
func (h history) handled() bool {
	return !slices.ContainsFunc(h.rows, func(r row) bool { return r.Handling == nil })
}

func (h history) latencyTable() table {
	t := table{Head: []string{"jobs", "time", "median", "90%", "95%", "99%", "most"}}
	add := func(name string, value func(row) float64) {
		var values []float64
		for _, r := range h.rows {
			values = append(values, value(r))
		}
		slices.Sort(values)
		cells := []string{fmt.Sprint(len(values)), name}
		for _, percent := range []int{50, 90, 95, 99, 100} {
			cells = append(cells, seconds(percentile(values, percent)))
		}
		t.Rows = append(t.Rows, cells)
	}
	add("latency", func(r row) float64 { return r.Wall })
	if h.handled() {
		add("in the queue", func(r row) float64 { return r.Queued })
		add("out of the queue", func(r row) float64 { return max(0, r.Wall-r.Queued) })
	}
	return t
}

func (h history) totals() string {
	if !h.handled() {
		return ""
	}
	var sum experiment.Handling
	for _, r := range h.rows {
		sum.Attempts, sum.Moves, sum.Redone = sum.Attempts+r.Attempts, sum.Moves+r.Moves, sum.Redone+r.Redone
	}
	return fmt.Sprintf("Jobs: %d. Attempts: %d. Moves: %d. Work redone: %s. CPU time of the process that submitted the jobs: %s.",
		len(h.rows), sum.Attempts, sum.Moves, seconds(sum.Redone), seconds(h.record.SubmitterCPU))
}
