package actors

import (
	"cmp"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Describe returns the Algorithm, Parties, Threshold and Bits that Solve would use, or the error with which it would refuse.
func Describe(problem *dcop.Problem, options Options) (Stats, error) {
	e, err := Forecast(problem, options)
	if err == nil && e.Refusal != nil {
		return Stats{}, e.Refusal
	}
	return e.Stats, err
}

// Estimate is what is known of a run before it starts.
type Estimate struct {
	// Stats has what Describe gives, and for an oblivious algorithm the GraphWidth or the Sweeps.
	Stats Stats
	// The rest is zero unless the algorithm is oblivious. It covers all parties in one process
	// on two cores, with no latency. Memory and Traffic are in bytes.
	AndGates, Layers, Seconds, Memory, Traffic float64
	// Hops is how often the Layers, and the messages between them, wait for the network.
	Hops float64
	// Refusal is the *OptionError that Solve would give because the run is past a limit.
	Refusal error
}

// Forecast is Describe with the run's cost, which it also gives for one that is past a limit.
func Forecast(problem *dcop.Problem, options Options) (Estimate, error) {
	parties, _, d, err := split(problem, options)
	if err == nil {
		err = checkStateDir(parties[0])
	}
	if err != nil {
		return Estimate{}, &OptionError{err}
	}
	e := Estimate{
		Stats: Stats{
			Algorithm: cmp.Or(Algorithm(d.Algorithm), parties[0].Protocol.Algorithm), Parties: len(parties),
			Threshold: d.Threshold, Bits: d.Bits, GraphWidth: d.Estimate.Width, Sweeps: d.Estimate.Sweeps,
		},
		AndGates: d.Estimate.Gates, Layers: d.Estimate.Layers, Hops: d.Estimate.Hops,
		Seconds: d.Estimate.Seconds, Memory: d.Estimate.Memory, Traffic: d.Estimate.Traffic,
	}
	if d.Refusal != nil {
		e.Refusal = &OptionError{d.Refusal}
	}
	return e, nil
}
