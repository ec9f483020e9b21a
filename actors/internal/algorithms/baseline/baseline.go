// Package baseline is what the two algorithms that the paper compares PC-SyncBB with, SyncBB and
// P-SyncBB, have in common.
//
// In both, one torch walks the tree depth first, and the partial assignment (CPA) travels with it
// in the clear. A table is charged to the last level of its scope. The first level's owner,
// the keeper, holds the best assignment and hands it out at the end.
package baseline

import (
	"errors"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/bounds"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Steps is what the baselines differ in.
type Steps interface {
	Begin() error
	// Enter starts an own level under a new CPA.
	Enter(level int) error
	// Advance gives an own level its next value, and returns the level to which the torch goes.
	Advance(level int) (next int, err error)
	// Serve handles a message that is not the torch.
	Serve(from int, m messages.Message) error
	// Decide, at the keeper, fills in every party's decision, its own included.
	Decide(decisions []*messages.Decision) error
	// Open returns the values in a decision.
	Open(d *messages.Decision) ([]uint32, error)
}

// Program is one party's state.
type Program struct {
	Public       dcop.Public
	Self, Keeper int
	// Owned holds the levels of each party.
	Owned  [][]int
	Port   party.Port
	Random *prg.Stream

	Values []uint32
	Counts run.Counts
	// Torch is what travels with the torch besides the CPA. P-SyncBB leaves it zero.
	Torch struct{ Cost, Bound uint64 }

	steps Steps
	// tables holds those that end at each own level.
	tables [][]dcop.Table
	// away holds, by party, this party's private tables that end at its levels. They are sent if handsOver is set.
	away      [][]dcop.Table
	handsOver bool
	// boundShare is this party's share of the first bound.
	boundShare uint64
	// decision is set once the search is over.
	decision *messages.Decision
}

func newProgram(view dcop.View, costs *bounds.Costs) *Program {
	levels, parties := view.Public.Levels, len(view.Public.Parties)
	p := &Program{
		Public: view.Public, Self: view.Party, Keeper: levels[0].Owner, boundShare: costs.BoundShare(),
		Owned: make([][]int, parties), away: make([][]dcop.Table, parties),
		tables: make([][]dcop.Table, len(levels)), Values: make([]uint32, len(levels)),
	}
	for l, level := range levels {
		p.Owned[level.Owner] = append(p.Owned[level.Owner], l)
	}
	for _, t := range costs.Tables() {
		if end := t.Scope[len(t.Scope)-1]; p.Owner(end) == p.Self {
			p.tables[end] = append(p.tables[end], t)
		}
	}
	for _, t := range costs.Private() {
		if end := t.Scope[len(t.Scope)-1]; p.Owner(end) == p.Self {
			p.tables[end] = append(p.tables[end], t)
		} else {
			p.away[p.Owner(end)] = append(p.away[p.Owner(end)], t)
		}
	}
	return p
}

// Run searches until the tree is exhausted or some party wants to stop.
func (p *Program) Run(port party.Port, random *prg.Stream) (run.Outcome, error) {
	p.Port, p.Random = port, random
	if p.handsOver {
		if err := p.handOver(); err != nil {
			return run.Outcome{}, err
		}
	}
	err := p.steps.Begin()
	if err == nil && p.Self == p.Keeper {
		err = p.carry(0, true)
	}
	for err == nil && p.decision == nil {
		err = p.receive()
	}
	if err != nil && !errors.Is(err, run.ErrStopped) {
		return run.Outcome{}, err
	}
	return p.finish()
}

// Depth is the number of levels.
func (p *Program) Depth() int { return len(p.Values) }

// Owner gives the level after the last to the keeper.
func (p *Program) Owner(level int) int {
	if level == p.Depth() {
		return p.Keeper
	}
	return p.Public.Levels[level].Owner
}

// FirstBound returns the first bound. A cap makes it depend on the parties' tables; a party
// that gives a random mask is then the only one to learn it.
func (p *Program) FirstBound(mask uint64) (uint64, error) {
	if p.Public.Cap == nil {
		return uint64(p.Public.Infinity), nil
	}
	sum, err := p.Port.Sum(p.boundShare + mask)
	return uint64(max(0, int64(sum-mask))), err
}

// Price returns what each value of an own level adds to the CPA's cost, up to q∞.
func (p *Program) Price(level int) []uint64 {
	costs := make([]uint64, p.Public.Levels[level].Size)
	for _, t := range p.tables[level] {
		row := 0
		for _, l := range t.Scope[:len(t.Scope)-1] {
			row = row*p.Public.Levels[l].Size + int(p.Values[l])
		}
		for value, cost := range t.Costs[row*len(costs):][:len(costs)] {
			costs[value] = min(costs[value]+uint64(cost), uint64(p.Public.Infinity))
		}
	}
	return costs
}

// Fits reports whether values is an assignment of the first count levels.
func (p *Program) Fits(values []uint32, count int) bool {
	if len(values) != count {
		return false
	}
	for level, value := range values {
		if value >= uint32(p.Public.Levels[level].Size) {
			return false
		}
	}
	return true
}

// Expect waits for a party's next message, which must be an M.
func Expect[M messages.Message](p *Program, from int) (M, error) {
	m, err := p.Port.Recv(from)
	typed, ok := m.(M)
	if err == nil && !ok {
		err = p.Unexpected(from)
	}
	return typed, err
}

// Unexpected blames a peer for a message that does not fit the protocol.
func (p *Program) Unexpected(peer int) error { return p.Blame(peer, machine.ErrUnexpected) }

// Blame names the sender of a bad message.
func (p *Program) Blame(peer int, err error) error {
	return p.Port.Blame(peer, err)
}
