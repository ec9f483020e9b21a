package cli

import (
	"cmp"
	"fmt"
	"math"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

// estimate is what check prints of an oblivious run. It has either a Width or Sweeps.
type estimate struct {
	Fits     bool    `json:"fits"`
	Hidden   bool    `json:"hide_topology"`
	Width    *int    `json:"graph_width,omitempty"`
	Sweeps   *int    `json:"sweeps,omitempty"`
	AndGates float64 `json:"and_gates"`
	Time     float64 `json:"time"`
	Memory   float64 `json:"memory"`
	Traffic  float64 `json:"traffic"`
	Refusal  string  `json:"refusal,omitempty"`
}

// estimate fills in both estimates, and the choice between them. It fails if a bound that was given cannot be used.
func (d *description) estimate(problem *dcop.Problem, p actors.Protocol, chosen actors.Estimate) error {
	forecast := func(algorithm actors.Algorithm) (actors.Estimate, error) {
		if algorithm == chosen.Stats.Algorithm {
			return chosen, nil
		}
		return actors.Forecast(problem, usable(p, algorithm))
	}
	e, err := forecast(actors.Elimination)
	if err != nil && p.MaxWidth != 0 {
		return err
	}
	d.Elimination = newEstimate(e, err, p.HideTopology)
	d.Elimination.Width = new(e.Stats.GraphWidth)

	if e, err = forecast(actors.Anneal); err != nil && (p.Sweeps != 0 || p.MaxDegree != 0) {
		return err
	}
	d.Anneal = newEstimate(e, err, p.HideTopology)
	d.Anneal.Sweeps = new(e.Stats.Sweeps)

	switch {
	case d.Algorithm == p.Algorithm:
	case !d.Algorithm.Traits().Inexact:
		d.Choice = "it proves its answer optimal, and is quick enough"
	case d.Elimination.Fits:
		d.Choice = "elimination would take too long; the answer will not be proven optimal"
	default:
		d.Choice = "elimination does not fit; the answer will not be proven optimal"
	}
	return nil
}

func newEstimate(e actors.Estimate, err error, hidden bool) estimate {
	whole := func(x float64) float64 { return math.Round(min(x, 1e300)) } // JSON has no infinity
	out := estimate{
		Fits: true, Hidden: hidden,
		AndGates: whole(e.AndGates), Time: whole(e.Seconds*1000) / 1000, Memory: whole(e.Memory), Traffic: whole(e.Traffic),
	}
	if err = cmp.Or(err, e.Refusal); err != nil {
		out.Fits, out.Refusal = false, err.Error()
	}
	return out
}

func (e estimate) String() string {
	if !e.Fits {
		return "refused: " + escape(e.Refusal)
	}
	shape := "public graph"
	if e.Hidden {
		shape = "hidden graph"
	}
	if e.Width != nil {
		shape += fmt.Sprint(" of width ", *e.Width)
	} else {
		shape += ", " + plural(int64(*e.Sweeps), "sweep")
	}
	return fmt.Sprintf("%s; about %s, %s of memory, %s of traffic", shape, units.Seconds(e.Time), units.Bytes(e.Memory), units.Bytes(e.Traffic))
}
