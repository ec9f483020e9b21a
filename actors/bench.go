package actors

import (
	"context"
	"errors"
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Bench runs the comparator alone, offline work included, on the actors that Solve uses.
// A result that differs from the plain comparison is an error, and so is the end of ctx.
func Bench(ctx context.Context, options BenchOptions) (Stats, error) {
	configs, err := configureBench(options)
	if err != nil {
		return Stats{}, &OptionError{err}
	}
	reports, err := runLocal(ctx, configs, Options{}, hooks{})
	if err != nil {
		return Stats{}, err
	}
	if !reports[len(reports)-1].Complete {
		return Stats{}, fmt.Errorf("the benchmark was cut short: %w", context.Cause(ctx))
	}
	return sumStats(configs[0], reports), nil
}

func configureBench(options BenchOptions) ([]party.Config, error) {
	n, bits := options.Parties, options.Bits
	protocol, err := options.resolve(n)
	if err != nil {
		return nil, err
	}
	if options.Comparisons < 1 {
		return nil, errors.New("the number of comparisons must be at least 1")
	}
	if bits == 0 {
		if bits, err = search.Bits(dcop.Public{Infinity: dcop.Cost(n*(n-1)/2*100 + 1)}); err != nil {
			return nil, err
		}
	}
	names := make([]string, n)
	for i := range names {
		names[i] = fmt.Sprint("party", i+1)
	}
	configs := make([]party.Config, n)
	for i := range configs {
		program := search.Bench{Parties: n, Self: i, Bits: bits, Width: protocol.Width, Comparisons: int64(options.Comparisons)}
		if configs[i], err = newConfig(dcop.Public{Parties: names}, i, protocol, bits); err != nil {
			return nil, err
		}
		configs[i].Program, configs[i].Comparisons = program, program.Comparisons
	}
	return configs, nil
}
