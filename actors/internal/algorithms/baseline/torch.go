package baseline

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// pauseEvery is how many moves the torch makes within one party before that party pauses.
const pauseEvery = 1024

// carry moves the torch through this party's levels, and then passes it on.
func (p *Program) carry(level int, forward bool) error {
	for moves := 1; p.Owner(level) == p.Self; moves++ {
		if moves%pauseEvery == 0 {
			if err := p.Port.Pause(); err != nil {
				return err
			}
			if p.Port.Stopping() {
				return run.ErrStopped
			}
		}
		if forward {
			if err := p.steps.Enter(level); err != nil {
				return err
			}
		}
		next, err := p.steps.Advance(level)
		if err != nil {
			return err
		}
		p.Counts.Rounds++
		p.Port.Progress(p.Counts)
		if next < 0 {
			return p.conclude(true)
		}
		level, forward = next, next > level
	}
	p.Port.Send(p.Owner(level), p.pass(level, forward))
	return nil
}

func (p *Program) pass(level int, forward bool) messages.Message {
	c := p.Counts
	if !forward {
		return &messages.OpenBacktrack{Level: uint32(level), Comparisons: c.Comparisons, Rounds: c.Rounds, Bound: p.Torch.Bound}
	}
	return &messages.OpenCPA{
		Level: uint32(level), Comparisons: c.Comparisons, Rounds: c.Rounds, Bound: p.Torch.Bound,
		Cost: p.Torch.Cost, Values: slices.Clone(p.Values[:p.shown(level)]),
	}
}

// shown is how many values a level's owner is sent. The keeper is not shown a full assignment.
func (p *Program) shown(level int) int {
	if level == p.Depth() {
		return 0
	}
	return level
}

// receive handles the next message from any party.
func (p *Program) receive() error {
	var from int
	err := p.Port.AwaitOrStop(func() bool {
		for from = range p.Owned {
			if p.Port.Ready(from) {
				return true
			}
		}
		return false
	})
	if err != nil {
		return err
	}
	m, err := p.Port.Recv(from)
	if err != nil {
		return err
	}
	switch m := m.(type) {
	case *messages.OpenCPA:
		level := int(m.GetLevel())
		if level < 1 || level > p.Depth() || p.Owner(level) != p.Self || p.Owner(level-1) != from || !p.Fits(m.GetValues(), p.shown(level)) {
			return p.Unexpected(from)
		}
		copy(p.Values, m.GetValues())
		p.Counts.Comparisons, p.Counts.Rounds, p.Torch.Bound, p.Torch.Cost = m.GetComparisons(), m.GetRounds(), m.GetBound(), m.GetCost()
		return p.carry(level, true)
	case *messages.OpenBacktrack:
		level := int(m.GetLevel())
		if !slices.Contains(p.Owned[p.Self], level) {
			return p.Unexpected(from)
		}
		p.Counts.Comparisons, p.Counts.Rounds, p.Torch.Bound = m.GetComparisons(), m.GetRounds(), m.GetBound()
		return p.carry(level, false)
	case *messages.Decision, *messages.Complete:
		return p.ending(from, m)
	}
	return p.steps.Serve(from, m)
}

// conclude has the keeper send out the decisions.
func (p *Program) conclude(complete bool) error {
	decisions := make([]*messages.Decision, len(p.Owned))
	for party := range decisions {
		decisions[party] = &messages.Decision{Complete: complete, Comparisons: p.Counts.Comparisons, Rounds: p.Counts.Rounds}
	}
	if err := p.steps.Decide(decisions); err != nil {
		return err
	}
	for party, d := range decisions {
		if d.Found = p.Counts.Optima > 0; party == p.Self {
			p.decision = d
		} else {
			p.Port.Send(party, d)
		}
	}
	return nil
}

// ending notes a decision or a goodbye. Any other message is for a step that will not end.
func (p *Program) ending(from int, m messages.Message) error {
	switch m := m.(type) {
	case *messages.Decision:
		if from != p.Keeper || p.decision != nil {
			return p.Unexpected(from)
		}
		p.decision = m
	case *messages.Complete:
		if from == p.Keeper && p.decision == nil {
			return p.Unexpected(from)
		}
	}
	return nil
}

// finish says goodbye and waits for the others to do so. The keeper sends the decisions before
// its goodbye, so all parties end with parts of one assignment, wherever each was when it stopped.
func (p *Program) finish() (run.Outcome, error) {
	if p.Self == p.Keeper && p.decision == nil {
		if err := p.conclude(false); err != nil {
			return run.Outcome{}, err
		}
	}
	if err := p.Port.Farewell(p.decision.GetComplete(), p.ending); err != nil {
		decided, _ := p.outcome() // for a party that is halted
		return decided, err
	}
	if p.decision == nil {
		return run.Outcome{}, p.Unexpected(p.Keeper)
	}
	return p.outcome()
}

func (p *Program) outcome() (run.Outcome, error) {
	d := p.decision
	out := run.Outcome{Complete: d.GetComplete(), Counts: run.Counts{
		Comparisons: max(p.Counts.Comparisons, d.GetComparisons()),
		Rounds:      max(p.Counts.Rounds, d.GetRounds()),
		Optima:      max(p.Counts.Optima, d.GetImprovements()),
	}}
	if !d.GetFound() {
		return out, nil
	}
	values, err := p.steps.Open(d)
	if err != nil {
		return out, err
	}
	if len(values) != len(p.Owned[p.Self]) {
		return out, p.Unexpected(p.Keeper)
	}
	out.Values = map[int]int{}
	for i, level := range p.Owned[p.Self] {
		if values[i] >= uint32(p.Public.Levels[level].Size) {
			return out, p.Unexpected(p.Keeper)
		}
		out.Values[level] = int(values[i])
	}
	return out, nil
}
