package actors

import (
	"fmt"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/baseline"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Algorithm says which search the parties run. The baselines are there to be measured against:
// what this package says of security does not hold for them.
type Algorithm string

const (
	// PCSyncBB is the private search, and the default.
	PCSyncBB Algorithm = "pc-syncbb"
	// PSyncBB is a baseline that shows parties partial assignments and sums of costs,
	// and more as soon as two collude.
	PSyncBB Algorithm = "p-syncbb"
	// SyncBB is a baseline that protects nothing.
	SyncBB Algorithm = "syncbb"
)

// resolveBaseline is resolve for a baseline. It refuses every setting that would have no effect.
func (p Protocol) resolveBaseline(parties int) (Protocol, error) {
	threshold := 0
	if p.Algorithm == PSyncBB {
		threshold = 1
	}
	switch {
	case p.Threshold != 0 && p.Threshold != threshold:
		return p, fmt.Errorf("algorithm %s resists no coalition; leave out the threshold, or use %s", p.Algorithm, PCSyncBB)
	case p.Width != 0 && p.Width != 1:
		return p, fmt.Errorf("algorithm %s makes one comparison at a time; leave out the width, or use %s", p.Algorithm, PCSyncBB)
	case p.HideTopology:
		return p, fmt.Errorf("algorithm %s cannot hide the topology; do not ask for it, or use %s", p.Algorithm, PCSyncBB)
	case p.Beam != 0:
		return p, fmt.Errorf("algorithm %s has no beam search; leave out the beam, or use %s", p.Algorithm, PCSyncBB)
	case p.RevealTotal:
		return p, fmt.Errorf("algorithm %s cannot reveal the total; do not ask for it, or use %s", p.Algorithm, PCSyncBB)
	}
	defaults, err := Protocol{Bounds: p.Bounds, Simulate: p.Simulate}.resolve(parties)
	if err != nil {
		return p, err
	}
	rest := p
	rest.Algorithm, rest.Threshold, rest.Width = PCSyncBB, 0, 0
	if rest, err = rest.resolve(parties); err != nil || rest != defaults {
		return p, fmt.Errorf("algorithm %s has no shares, circuit or comparator to choose; leave those settings out, or use %s", p.Algorithm, PCSyncBB)
	}
	rest.Algorithm, rest.Threshold, rest.Width = p.Algorithm, threshold, 1
	return rest, nil
}

// withBaseline is the end of configure for a baseline.
func (p Party) withBaseline(c party.Config, view dcop.View, protocol Protocol) (party.Config, error) {
	if p.StateDir != "" {
		return c, fmt.Errorf("algorithm %s keeps no checkpoints; leave out the state directory, or use %s", protocol.Algorithm, PCSyncBB)
	}
	switch costs, err := search.Prepare(view, protocol.Bounds == LocalBounds); {
	case err != nil:
		c.Refusal = err
	case protocol.Algorithm == PSyncBB:
		c.Baseline = baseline.PSyncBB(view, costs)
	default:
		c.Baseline = baseline.SyncBB(view, costs)
	}
	return c, nil
}

// describeBaseline is the end of Describe for a baseline.
func (p Party) describeBaseline() (Stats, error) {
	c, err := p.configure()
	if err == nil {
		err = c.Refusal
	}
	if err != nil {
		return Stats{}, &OptionError{err}
	}
	return Stats{Parties: len(c.Names), Threshold: c.Baseline.Threshold, Bits: c.Baseline.Bits}, nil
}

// pooled joins the snapshots of all parties of a baseline, where each sees the counts
// only while it has the torch.
func pooled(report func(Progress)) func(Progress) {
	const interval = 100 * time.Millisecond
	var newest Progress
	var reported time.Time
	return func(p Progress) {
		newest = Progress{
			Party: p.Party, Comparisons: max(newest.Comparisons, p.Comparisons),
			Rounds: max(newest.Rounds, p.Rounds), Improvements: max(newest.Improvements, p.Improvements),
		}
		if time.Since(reported) >= interval {
			reported = time.Now()
			report(newest)
		}
	}
}
