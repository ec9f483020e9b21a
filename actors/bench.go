package actors

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/pcsyncbb"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
)

// BenchOptions are the settings of Bench.
type BenchOptions struct {
	Protocol
	Parties int
	// Bits is the width of the shares, 2 to 64. Zero means that of the paper's Table 1:
	// enough for a complete graph with costs up to 100.
	Bits int
	// Comparisons is how many to make.
	Comparisons int
	// Latency delays every message between parties.
	Latency time.Duration
}

// Bench runs the comparator alone, offline work included, on the actors that Solve uses.
// A result that differs from the plain comparison is an error, and so is the end of ctx.
func Bench(ctx context.Context, options BenchOptions) (Stats, error) {
	var configs []party.Config
	for len(configs) == 0 || len(configs) < options.Parties {
		c, err := options.configure(len(configs))
		if err != nil {
			return Stats{}, &OptionError{err}
		}
		configs = append(configs, c)
	}
	results, err := runLocal(ctx, configs, Options{}, hooks{})
	if err != nil {
		return Stats{}, err
	}
	result, err := Merge(results, nil)
	if err != nil {
		return Stats{}, err
	}
	if result.Stats.Comparisons < int64(options.Comparisons) {
		return Stats{}, fmt.Errorf("the benchmark was cut short: %w", context.Cause(ctx))
	}
	return result.Stats, nil
}

// Spawn is Party.Spawn for one party of a benchmark, counted from zero.
func (o BenchOptions) Spawn(parent actor.SpawnerContext, name string, party int) (*actor.PID, error) {
	c, err := o.configure(party)
	if err != nil {
		return nil, &OptionError{err}
	}
	return spawn(parent, name, c)
}

func (o BenchOptions) configure(self int) (party.Config, error) {
	n := o.Parties
	_, settings, err := o.resolve(n)
	if err != nil {
		return party.Config{}, err
	}
	if !o.Algorithm.Traits().Comparator {
		return party.Config{}, fmt.Errorf("algorithm %s has no comparator to measure; use %s", o.Algorithm, PCSyncBB)
	}
	if o.Comparisons < 1 || self < 0 || self >= n {
		return party.Config{}, errors.New("a benchmark needs at least 1 comparison, and a party within range")
	}
	names := make([]string, n)
	for i := range names {
		names[i] = fmt.Sprint("party", i+1)
	}
	c, err := newConfig(names, self, settings, o.Latency)
	if err != nil {
		return c, err
	}
	c.Settings, c.Threshold = fmt.Appendf(nil, "bench %+v", o), settings.Threshold
	c.Program, c.Bits, err = pcsyncbb.Bench(settings, n, self, o.Bits, int64(o.Comparisons))
	return c, err
}
