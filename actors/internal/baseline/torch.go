package baseline

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// pauseEvery is how many moves the torch makes within one party before that party pauses.
const pauseEvery = 1024

// carry moves the torch through this party's levels, and then passes it on.
func (p *Program) carry(level int, forward bool) error {
	for moves := 1; p.owner(level) == p.self; moves++ {
		if moves%pauseEvery == 0 {
			if err := p.port.Pause(); err != nil {
				return err
			}
		}
		if forward {
			if err := p.algorithm.enter(level); err != nil {
				return err
			}
		}
		next, err := p.algorithm.advance(level)
		if err != nil {
			return err
		}
		p.counts.Rounds++
		p.port.Progress(p.counts)
		if next < 0 {
			return p.conclude(true)
		}
		level, forward = next, next > level
	}
	p.port.Send(p.owner(level), p.pass(level, forward))
	return nil
}

func (p *Program) pass(level int, forward bool) messages.Message {
	c := p.counts
	if !forward {
		return &messages.OpenBacktrack{Level: uint32(level), Comparisons: c.Comparisons, Rounds: c.Rounds, Bound: p.torch.bound}
	}
	return &messages.OpenCPA{
		Level: uint32(level), Comparisons: c.Comparisons, Rounds: c.Rounds, Bound: p.torch.bound,
		Cost: p.torch.cost, Values: slices.Clone(p.values[:p.shown(level)]),
	}
}

// shown is how many values a level's owner is sent. The keeper is not shown a full assignment.
func (p *Program) shown(level int) int {
	if level == p.depth() {
		return 0
	}
	return level
}

// receive handles the next message from any party.
func (p *Program) receive() error {
	from, err := p.port.Sender()
	if err != nil {
		return err
	}
	m, err := p.port.Recv(from)
	if err != nil {
		return err
	}
	switch m := m.(type) {
	case *messages.OpenCPA:
		level := int(m.GetLevel())
		if level < 1 || level > p.depth() || p.owner(level) != p.self || p.owner(level-1) != from || !p.fits(m.GetValues(), p.shown(level)) {
			return p.unexpected(from)
		}
		copy(p.values, m.GetValues())
		p.counts.Comparisons, p.counts.Rounds, p.torch.bound, p.torch.cost = m.GetComparisons(), m.GetRounds(), m.GetBound(), m.GetCost()
		return p.carry(level, true)
	case *messages.OpenBacktrack:
		level := int(m.GetLevel())
		if !slices.Contains(p.owned[p.self], level) {
			return p.unexpected(from)
		}
		p.counts.Comparisons, p.counts.Rounds, p.torch.bound = m.GetComparisons(), m.GetRounds(), m.GetBound()
		return p.carry(level, false)
	case *messages.Decision, *messages.Complete:
		return p.ending(from, m)
	}
	return p.algorithm.serve(from, m)
}

// conclude has the keeper send out the decisions.
func (p *Program) conclude(complete bool) error {
	decisions := make([]*messages.Decision, len(p.owned))
	for party := range decisions {
		decisions[party] = &messages.Decision{Complete: complete, Comparisons: p.counts.Comparisons, Rounds: p.counts.Rounds}
	}
	if err := p.algorithm.decide(decisions); err != nil {
		return err
	}
	for party, d := range decisions {
		if d.Found = p.counts.Optima > 0; party == p.self {
			p.decision = d
		} else {
			p.port.Send(party, d)
		}
	}
	return nil
}

// ending notes a decision or a goodbye. Any other message is for a step that will not end.
func (p *Program) ending(from int, m messages.Message) error {
	switch m := m.(type) {
	case *messages.Decision:
		if from != p.keeper || p.decision != nil {
			return p.unexpected(from)
		}
		p.decision = m
	case *messages.Complete, *messages.Stop:
		if p.gone[from] = true; from == p.keeper && p.decision == nil {
			return p.unexpected(from)
		}
	}
	return nil
}

// finish says goodbye and waits for the others to do so. The keeper sends the decisions before
// its goodbye, so all parties end with parts of one assignment, wherever each was when it stopped.
func (p *Program) finish() (search.Outcome, error) {
	if p.self == p.keeper && p.decision == nil {
		if err := p.conclude(false); err != nil {
			return search.Outcome{}, err
		}
	}
	for peer := range p.gone {
		switch {
		case peer == p.self:
			p.gone[peer] = true
		case p.decision.GetComplete():
			p.port.Send(peer, &messages.Complete{})
		default:
			p.port.Send(peer, &messages.Stop{})
		}
	}
	for peer := range p.gone {
		for !p.gone[peer] {
			m, err := p.port.Drain(peer)
			if err == nil {
				err = p.ending(peer, m)
			}
			if err != nil {
				decided, _ := p.outcome() // for a party that is halted
				return decided, err
			}
		}
	}
	return p.outcome()
}

func (p *Program) outcome() (search.Outcome, error) {
	d := p.decision
	out := search.Outcome{Complete: d.GetComplete(), Counts: search.Counts{
		Comparisons: max(p.counts.Comparisons, d.GetComparisons()),
		Rounds:      max(p.counts.Rounds, d.GetRounds()),
		Optima:      max(p.counts.Optima, d.GetImprovements()),
	}}
	if !d.GetFound() {
		return out, nil
	}
	values, err := p.algorithm.open(d)
	if err != nil {
		return out, err
	}
	if len(values) != len(p.owned[p.self]) {
		return out, p.unexpected(p.keeper)
	}
	out.Values = map[int]int{}
	for i, level := range p.owned[p.self] {
		if values[i] >= uint32(p.public.Levels[level].Size) {
			return out, p.unexpected(p.keeper)
		}
		out.Values[level] = int(values[i])
	}
	return out, nil
}
