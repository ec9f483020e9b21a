package experiment

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/crypto/circuit"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Progress announces a run, or tells how an elastic one is going.
type Progress struct {
	// Run counts from 1.
	Run, Runs int
	What      string
	// Left is an estimate, or zero before there is one.
	Left time.Duration
}

// Run makes the runs that the folder lacks, one at a time. When ctx ends, the run under way is dropped.
func (f *Folder) Run(ctx context.Context, version string, progress func(Progress)) error {
	if err := f.writeResults(); err != nil {
		return err
	}
	machine := version + "; " + hardware()
	reference := referee{patience: cmp.Or(f.Patience, max(f.Cutoff, time.Minute)), optima: map[instance]optimum{}}
	for _, t := range f.tasks[len(f.Records):] {
		record, start := Record{Run: len(f.Records) + 1, Machine: machine}, time.Now()
		progress(Progress{record.Run, f.Runs(), t.String(), f.timeLeft()})
		m, err := spawn(ctx, t, func(p pulse) {
			progress(Progress{record.Run, f.Runs(), p.String(), max(0, t.Elastic.Duration-p.Elapsed)})
		})
		if err != nil {
			return cmp.Or(ctx.Err(), err)
		}
		for _, j := range m.Jobs {
			row := t.row(j)
			if row.Run = record.Run; t.Elastic == nil {
				row.CPU, row.Memory = m.CPU.Seconds(), m.Memory
			}
			for _, e := range m.Events {
				if e.End <= row.Start {
					row.Nodes = e.Nodes
				}
			}
			if t.Parties == 0 {
				reference.judge(ctx, t, j, &row)
			}
			record.Rows = append(record.Rows, row)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if t.Elastic != nil {
			record.Events, record.Samples, record.SubmitterCPU = m.Events, m.Samples, m.CPU.Seconds()
		}
		record.Elapsed = time.Since(start).Seconds()
		if err := f.add(record); err != nil {
			return err
		}
	}
	return nil
}

// timeLeft expects each run to take as long as its other seeds did, or else as long as the mean run.
func (f *Folder) timeLeft() time.Duration {
	if f.Elastic != nil {
		return f.Elastic.Duration
	}
	if len(f.Records) == 0 {
		return 0
	}
	points := f.Runs() / f.Seeds
	sums, counts, mean, left := make([]float64, points), make([]float64, points), 0.0, 0.0
	for i, r := range f.Records {
		sums[i%points] += r.Elapsed
		counts[i%points]++
		mean += r.Elapsed / float64(len(f.Records))
	}
	for i := len(f.Records); i < f.Runs(); i++ {
		if counts[i%points] == 0 {
			left += mean
		} else {
			left += sums[i%points] / counts[i%points]
		}
	}
	return time.Duration(left * float64(time.Second))
}

var statuses = map[actors.Status]string{
	actors.Finished: Finished, actors.Infeasible: Infeasible, actors.Feasible: Feasible, actors.Unsolved: Unsolved, actors.TimedOut: CutOff,
}

func (t task) row(j job) Row {
	s := j.Stats
	r := Row{
		System: t.System.Name, Problem: "comparator", Agents: t.Parties, Nodes: t.Nodes, Latency: t.Latency.Seconds(), Seed: t.Seed,
		Start: j.Start.Seconds(), Wall: j.Wall.Seconds(), Online: s.SimulatedOnline.Seconds(), Offline: s.SimulatedOffline.Seconds(),
		Comparisons: s.Comparisons, Rounds: s.Rounds, Messages: s.Messages, Bytes: s.Bytes, Bits: s.Bits, Ands: int(s.AndGates), Error: j.Error,
	}
	r.Status = cmp.Or(statuses[j.Status], Failed)
	if h := j.Record; h != nil {
		r.Handling = &Handling{h.Attempts, h.Moves, h.Queued.Seconds(), h.Redone.Seconds()}
	}
	if j.Refused {
		r.Status = Refused
	}
	if t.Parties == 0 {
		in := t.Instances[j.Instance]
		g := in.Generate
		r.Problem, r.Seed = in.Name, cmp.Or(int(g.Seed), t.Seed)
		r.Values, r.Density, r.MaxCost, r.Links = g.Values, g.Density, g.MaxCost, g.Links
		if t.Inexact {
			r.Quality = Quality{Algorithm: s.Algorithm, Sweeps: t.Sweeps, PlannedSweeps: s.Sweeps, FromFile: in.Path != ""}
		}
	}
	if o := t.options(); s.Bits > 0 && o.Algorithm.Traits().Comparator && o.Comparator != actors.SharedComparator {
		c := circuit.Borrow(s.Bits)
		if o.Circuit == actors.AdderCircuit {
			c = circuit.Adders(s.Parties, s.Bits)
		}
		r.Gates, r.Ands = c.Gates(), c.Ands()
	}
	return r
}

// referee checks exact answers against the plain solver, which runs once for each problem.
type referee struct {
	patience time.Duration
	optima   map[instance]optimum
}

type optimum struct {
	known, feasible bool
	cost            dcop.Cost
}

// judge completes a row with what takes the problem to know.
func (r referee) judge(ctx context.Context, t task, j job, row *Row) {
	in := t.Instances[j.Instance]
	problem, err := in.load()
	if err != nil {
		row.Status, row.Error = Failed, err.Error()
		return
	}
	row.Agents = len(problem.Agents)
	ctx, cancel := context.WithTimeout(ctx, r.patience)
	defer cancel()
	if row.Status == CutOff && t.Elastic == nil {
		extrapolate(ctx, problem, t.options(), j.Underway, row)
	}
	got := evaluate(problem, j.Assignment)
	if got.feasible && (row.Status != CutOff || t.Inexact) {
		row.Cost = problem.FormatCost(got.cost)
	}
	row.Maximize = t.Inexact && problem.Objective == dcop.Maximize
	switch {
	case !slices.Contains([]string{Finished, Infeasible, Feasible, Unsolved}, row.Status):
	case got.feasible != (row.Status == Finished || row.Status == Feasible):
		row.Status, row.Error = Wrong, "the assignment does not bear out the solver's status"
	case row.Status == Finished || row.Status == Infeasible:
		r.confirm(ctx, in, problem, got, row)
	}
}

// confirm checks an answer that claims to be exact.
func (r referee) confirm(ctx context.Context, in instance, problem *dcop.Problem, got optimum, row *Row) {
	want, solved := r.optima[in]
	if !solved {
		if best, err := problem.SolvePlain(ctx); err == nil {
			want = evaluate(problem, best)
		}
		r.optima[in] = want
	}
	switch {
	case !want.known:
		row.Status = Unchecked
	case got != want && want.feasible:
		row.Status, row.Error = Wrong, "the reference solver's optimum is "+problem.FormatCost(want.cost)
	case got != want:
		row.Status, row.Error = Wrong, "the reference solver finds the problem infeasible"
	}
}

func evaluate(problem *dcop.Problem, assignment []int) optimum {
	if assignment != nil {
		if cost, feasible := problem.Evaluate(assignment); feasible {
			return optimum{true, true, cost}
		}
	}
	return optimum{known: true}
}

// hardware names the processor and the memory too, where the system tells them as Linux does.
func hardware() string {
	text := fmt.Sprintf("%d cores", runtime.GOMAXPROCS(0))
	cpu, _ := os.ReadFile("/proc/cpuinfo")
	if match := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(cpu); match != nil {
		text += " of " + string(match[1])
	}
	memory, _ := os.ReadFile("/proc/meminfo")
	var kib float64
	if _, err := fmt.Sscanf(string(memory), "MemTotal: %f", &kib); err == nil {
		text += fmt.Sprintf(", %.0f GiB", kib/(1<<20))
	}
	return text
}
