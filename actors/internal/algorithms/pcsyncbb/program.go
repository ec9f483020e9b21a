package pcsyncbb

import (
	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/pcsyncbb/search"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

type searcher interface {
	Needs() []search.Need
	Run(port search.Port, random *prg.Stream) (run.Outcome, error)
}

// program is one party's side of a search, or of a benchmark.
type program struct {
	// begin runs before the agent has children.
	begin      func(party.Port) (searcher, error)
	comparator compare.Config
	// paillier fills the pool of transfers with random factors instead.
	paillier bool
	// comparisons, if known, keeps the pool from making more material than that.
	comparisons int64
}

// Run spawns the agent's children, and searches.
func (p program) Run(agent party.Port, random *prg.Stream) (run.Outcome, error) {
	s, err := p.begin(agent)
	if err != nil {
		return run.Outcome{}, err
	}
	port, own := &port{Port: agent}, compare.NewParty(p.comparator, agent.Keys())
	o := newOffline(agent.OfflineChild(), own, p, s.Needs())
	if port.supervisor, err = agent.SpawnChild(o.Actor, "offline", o.receive); err != nil {
		return run.Outcome{}, err
	}
	c := newComparator(agent.OnlineChild(), own, port.supervisor)
	if port.comparator, err = agent.SpawnChild(c.Actor, "comparator", c.receive); err != nil {
		return run.Outcome{}, err
	}
	agent.OnNote(port.take)
	agent.Route(port.childFor)
	return s.Run(port, random)
}

// port is the search's window on the agent and its children.
type port struct {
	party.Port
	comparator, supervisor *actor.PID
	results                machine.Queue[[]bool]
	transfers              machine.Queue[[]search.Transfers]
}

func (p *port) childFor(m messages.Message) *actor.PID {
	switch m.(type) {
	case *messages.CompareStep:
		return p.comparator
	case *messages.GarbleStep, *messages.BatchOrder, *messages.BatchReady, *messages.BatchCommit, *messages.BatchRetire,
		*messages.TransferOffer, *messages.TransferAnswer, *messages.TransferExtend:
		return p.supervisor
	}
	return nil
}

func (p *port) take(note party.Note) {
	switch m := note.(type) {
	case *compared:
		p.results.Push(m.below)
	case *transfersTaken:
		p.transfers.Push(m.transfers)
	}
}

func (p *port) Compare(shares []uint64, to int) ([]bool, error) {
	p.Tell(p.comparator, &compareShares{shares: shares, to: to})
	if to != p.Self {
		return nil, nil
	}
	if err := p.AwaitOrStop(p.results.Ready); err != nil {
		return nil, err
	}
	return p.results.Pop(), nil
}

func (p *port) Transfers(needs []search.Need, count int) ([]search.Transfers, error) {
	p.Tell(p.supervisor, &takeTransfers{needs: needs, count: count})
	if err := p.AwaitOrStop(p.transfers.Ready); err != nil {
		return nil, err
	}
	return p.transfers.Pop(), nil
}
