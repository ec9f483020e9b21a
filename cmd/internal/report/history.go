package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
)

// history is an elastic run, and the figures that follow from it. Times are in seconds.
type history struct {
	study  *experiment.Study
	record experiment.Record
	rows   []row
	// finishes are the times at which jobs finished, in order.
	finishes []float64
	// phases follow each other. The first begins with the run, and has no action.
	phases []phase
}

// phase is the time from one change, of the nodes or of the load, until the next.
type phase struct {
	experiment.Event
	until  float64
	load   int
	ofLoad bool
}

func newHistory(study *experiment.Study, record experiment.Record, rows []row) history {
	h := history{study: study, record: record, rows: rows}
	for _, r := range rows {
		if r.Status != experiment.CutOff {
			h.finishes = append(h.finishes, r.Start+r.Wall)
		}
	}
	slices.Sort(h.finishes)

	h.phases = []phase{{Event: experiment.Event{Nodes: study.Nodes[0]}}}
	for _, e := range record.Events {
		h.phases = append(h.phases, phase{Event: e})
	}
	for _, l := range study.Elastic.Load {
		h.phases = append(h.phases, phase{Event: experiment.Event{Start: l.At.Seconds(), End: l.At.Seconds(), Action: fmt.Sprint("load ", l.Jobs)}, ofLoad: true})
	}
	slices.SortStableFunc(h.phases, func(a, b phase) int { return cmp.Compare(a.Start, b.Start) })
	for i := range h.phases {
		p := &h.phases[i]
		p.until = h.duration()
		p.load, _ = study.Elastic.LoadAt(instant(p.Start))
		if i > 0 {
			h.phases[i-1].until = min(p.Start, p.until)
		}
		if p.ofLoad {
			p.Nodes = h.phases[i-1].Nodes
		}
	}
	return h
}

func instant(seconds float64) time.Duration {
	return time.Duration(math.Round(seconds * float64(time.Second)))
}

func (h history) duration() float64 { return h.study.Elastic.Duration.Seconds() }

// finished counts the jobs that finished from one time until before another.
func (h history) finished(from, to float64) float64 {
	return float64(sort.SearchFloat64s(h.finishes, to) - sort.SearchFloat64s(h.finishes, from))
}

// interrupted returns the jobs that a change of the nodes moved or made start again: those that
// ended after its start, and before the next such change.
func (h history) interrupted(p phase) []row {
	if p.ofLoad {
		return nil
	}
	next := math.Inf(1)
	if i := slices.IndexFunc(h.record.Events, func(e experiment.Event) bool { return e.Start > p.Start }); i >= 0 {
		next = h.record.Events[i].Start
	}
	return where(h.rows, func(r row) bool {
		end := r.Start + r.Wall
		return r.Handling != nil && (r.Attempts > 1 || r.Moves > 0) && p.Start <= end && end < next
	})
}

// recovery is the time to recover, as the page defines it. It is not known if too few jobs finished.
func (h history) recovery(p phase) (took float64, known bool) {
	if p.ofLoad && h.study.Elastic.Autoscale != nil {
		// The changes of the nodes that follow are how the cluster recovers.
		_, until := h.study.Elastic.LoadAt(instant(p.Start))
		p.until = until.Seconds()
	}
	half := (p.until - p.Start) / 2
	settled := h.finished(p.until-half, p.until)
	if half <= 0 || settled < 10 {
		return 0, false
	}
	end := p.End
	for _, r := range h.interrupted(p) {
		end = max(end, r.Start+r.Wall)
	}
	jobs := min(settled, 20)
	window := jobs * half / settled
	for at := p.Start; at+window <= p.until; at += max(window/20, 1e-3) {
		if math.Abs(h.finished(at, at+window)-jobs) <= jobs/5 {
			return max(end, at) - p.Start, true
		}
	}
	return 0, false
}

// level is the jobs that a number of nodes finished, and the time in which they did.
type level struct{ nodes, jobs, time float64 }

func (l level) rate() float64 { return l.jobs / l.time }

// levels sums, for each number of nodes in order, the phases in which every node could have had a job.
func (h history) levels() []level {
	sums := map[int]level{}
	for _, p := range h.phases {
		if sum := sums[p.Nodes]; p.until-p.End >= 1 && p.load >= p.Nodes {
			sums[p.Nodes] = level{float64(p.Nodes), sum.jobs + h.finished(p.End, p.until), sum.time + p.until - p.End}
		}
	}
	return slices.SortedFunc(maps.Values(sums), func(a, b level) int { return cmp.Compare(a.nodes, b.nodes) })
}

// percentile is the least of the sorted values that so many in a hundred do not exceed.
func percentile(sorted []float64, percent int) float64 {
	return sorted[(len(sorted)*percent+99)/100-1]
}
