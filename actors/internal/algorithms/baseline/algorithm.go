package baseline

import (
	"cmp"
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/bounds"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Algorithm is a baseline as an algorithm.Algorithm.
type Algorithm struct {
	Caveat string
	// Threshold is the largest coalition that it resists, and Bits the width of its masks.
	Threshold, Bits int
	// HandsOver lets a party send a private table to the owner of its last level.
	HandsOver bool
	Steps     func(*Program) Steps
}

// Traits implements algorithm.Algorithm. A party sees the counts only while it has the torch.
func (a Algorithm) Traits() algorithm.Traits {
	return algorithm.Traits{Caveat: a.Caveat, Takes: algorithm.Bounds, AllReport: true}
}

// Resolve implements algorithm.Algorithm.
func (a Algorithm) Resolve(s algorithm.Settings, parties int) (algorithm.Settings, error) {
	if s.Threshold != 0 && s.Threshold != a.Threshold {
		return s, fmt.Errorf("algorithm %s resists no coalition; leave out the threshold, or use pc-syncbb", s.Algorithm)
	}
	s.Threshold = a.Threshold
	_, err := algorithm.HonestMajority(1, parties)
	return s, err
}

// Publish implements algorithm.Algorithm.
func (a Algorithm) Publish(views []dcop.View, s algorithm.Settings) (algorithm.Settings, error) {
	for _, view := range views {
		if err := a.takes(view, s); err != nil {
			return s, err
		}
	}
	return s, nil
}

// Describe implements algorithm.Algorithm.
func (a Algorithm) Describe(public dcop.Public, _ [][]int, _ algorithm.Settings) (algorithm.Description, error) {
	_, err := bounds.Bits(public) // keeps sums of costs within 64 bits
	return algorithm.Description{Threshold: a.Threshold, Bits: a.Bits}, err
}

// Program implements algorithm.Algorithm.
func (a Algorithm) Program(in algorithm.Input) (party.Program, error) {
	costs, err := bounds.Prepare(in.View, in.Merged, in.Private, in.Settings.Bounds == algorithm.LocalBounds)
	if err := cmp.Or(err, a.takes(in.View, in.Settings)); err != nil {
		return nil, err
	}
	p := newProgram(in.View, costs)
	p.steps, p.handsOver = a.Steps(p), a.HandsOver && in.View.Public.PrivateSpan > 0
	return p, nil
}
