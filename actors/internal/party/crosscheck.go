package party

import (
	"cmp"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/equality"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// crosscheck compares this party's facts with every other's, in messages of one size.
// It returns the peers whose tables differ, and an objection if the order of some values does.
func (a *Agent) crosscheck(named bool) (differing []int, objection, err error) {
	peers := slices.Collect(a.Peers())
	equal, err := a.compare(peers, func(peer int) []equality.Input { return a.Facts.Inputs(peer, named) })
	for i, results := range equal {
		sameTables, disorder := a.Facts.Judge(peers[i], results)
		if objection = cmp.Or(objection, disorder); !sameTables {
			differing = append(differing, peers[i])
		}
	}
	return differing, objection, err
}

// explain finds out which table differs, with each peer that has seen the same mismatch.
func (a *Agent) explain(differing []int) (cause error) {
	for _, peer := range differing {
		a.Send(peer, PackScopes(a.Facts.Scopes(peer)))
	}
	var sameScopes []int
	for _, peer := range differing {
		m, err := greeting[*messages.Scopes](a, peer)
		if err != nil {
			return err
		}
		theirs, ok := UnpackScopes(m, a.Facts.Levels())
		if !ok {
			return a.Blame(peer, machine.ErrUnexpected)
		}
		lacking := a.Facts.Lacking(peer, theirs)
		if cause = cmp.Or(cause, lacking); lacking == nil {
			sameScopes = append(sameScopes, peer)
		}
	}
	equal, err := a.compare(sameScopes, a.Facts.TableInputs)
	for i, results := range equal {
		if at, peer := slices.Index(results, false), sameScopes[i]; at >= 0 {
			cause = cmp.Or(cause, a.Facts.Differ(peer, a.Facts.Scopes(peer)[at], "their costs are not the same"))
		}
	}
	return cmp.Or(Mark(cause, ErrMismatch), err)
}

// compare runs an equality test with each of some peers, all in the same two hops.
func (a *Agent) compare(peers []int, inputs func(peer int) []equality.Input) ([][]bool, error) {
	tests := make([]*equality.Test, len(peers))
	sizes := make([]int, len(peers))
	send := func(peer int, points []byte) {
		machine.SendChunks(points, func(chunk []byte) { a.Send(peer, &messages.Equality{Data: chunk}) })
	}
	recv := func(i int) ([]byte, error) {
		return machine.RecvChunks(sizes[i], func() ([]byte, error) {
			m, err := greeting[*messages.Equality](a, peers[i])
			return m.GetData(), err
		})
	}
	for i, peer := range peers {
		tests[i] = equality.New(inputs(peer), a.Random)
		probe, err := tests[i].Probe()
		if err != nil {
			return nil, err
		}
		sizes[i] = len(probe)
		send(peer, probe)
	}
	for i, peer := range peers {
		points, err := recv(i)
		if err == nil {
			points, err = tests[i].Reply(points)
		}
		if err != nil {
			return nil, a.blameFor(peer, err, machine.ErrUnexpected, equality.ErrMalformed)
		}
		send(peer, points)
	}
	equal := make([][]bool, len(peers))
	for i, peer := range peers {
		reply, err := recv(i)
		if err == nil {
			equal[i], err = tests[i].Equal(reply)
		}
		if err != nil {
			return nil, a.blameFor(peer, err, machine.ErrUnexpected, equality.ErrMalformed)
		}
	}
	return equal, nil
}

// blameFor names the peer if err is one of the faults.
func (s *Actor) blameFor(peer int, err error, faults ...error) error {
	if slices.Contains(faults, err) {
		return s.Blame(peer, err)
	}
	return err
}
