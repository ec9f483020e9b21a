package actors

import (
	"errors"
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
)

// Merge is the second half of Solve. It takes the result of every party, in any order, and the
// order that Split gave. If parties failed, it returns the error that the others followed from.
func Merge(results []*PartyResult, order []int) (*Result, error) {
	if err := firstCause(results); err != nil {
		return nil, err
	}
	if len(results) == 0 || len(results) != results[0].Stats.Parties {
		return nil, errors.New("some parties' results are missing")
	}
	merged := &Result{Status: results[0].Status, Stats: results[0].Stats}
	if results[0].Values != nil {
		merged.Assignment = make([]int, len(order))
	}
	for i, r := range results {
		for level, value := range r.Values {
			if level < 0 || level >= len(merged.Assignment) {
				return nil, fmt.Errorf("the result of party %q does not fit the order", r.Name)
			}
			merged.Assignment[order[level]] = value
		}
		if i > 0 {
			// In a baseline, not every party sees all of these.
			merged.Stats.Comparisons = max(merged.Stats.Comparisons, r.Stats.Comparisons)
			merged.Stats.Rounds = max(merged.Stats.Rounds, r.Stats.Rounds)
			merged.Stats.Improvements = max(merged.Stats.Improvements, r.Stats.Improvements)
			merged.Stats.AndGates = max(merged.Stats.AndGates, r.Stats.AndGates)
			merged.Stats.Messages += r.Stats.Messages
			merged.Stats.Bytes += r.Stats.Bytes
			merged.Stats.Offline += r.Stats.Offline
			merged.Stats.Online += r.Stats.Online
			merged.Stats.SimulatedOffline = max(merged.Stats.SimulatedOffline, r.Stats.SimulatedOffline)
			merged.Stats.SimulatedOnline = max(merged.Stats.SimulatedOnline, r.Stats.SimulatedOnline)
		}
	}
	return merged, nil
}

// firstCause prefers a party's own error to its news of another's, and the earliest news to the rest.
func firstCause(results []*PartyResult) (news error) {
	for _, r := range results {
		var peer *PeerError
		switch {
		case r.Err == nil:
		case !errors.As(r.Err, &peer) && !errors.Is(r.Err, party.ErrVeto):
			return fmt.Errorf("party %q: %w", r.Name, r.Err)
		case news == nil:
			news = r.Err
		}
	}
	return news
}
