package cli

import (
	"fmt"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

// budget is the time that a run has. It follows from the flags and no clock, so that the same
// command makes the same sweeps, which a state directory needs.
type budget struct {
	timeout, latency time.Duration
	onNodes          bool
}

// seconds is an estimate with the network's part.
func (b budget) seconds(e actors.Estimate) float64 {
	const (
		startHops = 20 // to greet, give inputs and open
		nodeStart = 0.3
		// These are what a hop between nodes adds, and by how much a timer overshoots.
		nodeHop, overshoot = 200 * time.Microsecond, 500 * time.Microsecond
	)
	hop, start := b.latency, 0.0
	if hop > 0 {
		hop += overshoot
	}
	if b.onNodes {
		hop, start = hop+nodeHop, nodeStart
	}
	// Conversions keep compilers from fusing operations, which would change the last digit on some processors.
	return start + e.Seconds + float64((e.Hops+startHops)*hop.Seconds())
}

// fit lowers the default sweeps until the cooling takes part of the timeout, and notes a run that would outlast it.
func (ahead *outlook) fit(problem *dcop.Problem, o actors.Options, e actors.Estimate, b budget) error {
	const part = 0.5 // the rest is for reading the files, and for errors of the estimate
	whole, limit, planned := b.seconds(e), b.timeout.Seconds(), e.Stats.Sweeps
	switch {
	case b.timeout == 0:
	case planned == 0 && whole > limit:
		ahead.note(fmt.Sprintf("%s would take about %s, and has no assignment until it ends; raise --timeout, or use --algorithm anneal",
			e.Stats.Algorithm, units.Seconds(whole)))
	case o.Sweeps != 0 && whole > limit:
		ahead.note(fmt.Sprintf("these sweeps would take about %s, so the timeout will cut the cooling short; without --sweeps they are chosen to fit",
			units.Seconds(whole)))
	case o.Sweeps == 0 && planned > 1 && whole > part*limit:
		o.Sweeps = 1
		least, err := actors.Forecast(problem, o)
		if err != nil {
			return err
		}
		first := b.seconds(least)
		ahead.sweeps = 1 + int(max(0, float64(part*limit)-first)/(whole-first)*float64(planned-1))
		ahead.note(fmt.Sprintf("to end within the timeout, annealing makes %s in place of %s", plural(int64(ahead.sweeps), "sweep"), commas(int64(planned))))
	}
	return nil
}
