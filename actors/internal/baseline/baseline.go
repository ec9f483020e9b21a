// Package baseline is one party's side of the two algorithms that the paper compares PC-SyncBB
// with: SyncBB and P-SyncBB. It does no I/O: everything goes through a Port.
//
// In both, one torch walks the tree depth first, and the partial assignment (CPA) travels with it
// in the clear. A table is charged to the last level of its scope. The first level's owner,
// the keeper, holds the best assignment and hands it out at the end.
package baseline

import (
	"errors"
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Port is all that a baseline asks of the world. Its waiting methods are those of search.Port.
type Port interface {
	Send(to int, m messages.Message)
	Recv(from int) (messages.Message, error)
	Drain(from int) (messages.Message, error)
	Sum(summand uint64) (uint64, error)
	Progress(search.Counts)
	// Sender waits until some party has a message for Recv, and returns that party.
	Sender() (int, error)
	// Pause lets the party see to its mailbox, where a stop may wait.
	Pause() error
	// Offline does work that needs no input, and counts its time as offline.
	Offline(work func())
}

// algorithm is what the baselines differ in.
type algorithm interface {
	begin() error
	// enter starts an own level under a new CPA.
	enter(level int) error
	// advance gives an own level its next value, and returns the level to which the torch goes.
	advance(level int) (next int, err error)
	// serve handles a message that is not the torch.
	serve(from int, m messages.Message) error
	// decide, at the keeper, fills in every party's decision, its own included.
	decide(decisions []*messages.Decision) error
	// open returns the values in a decision.
	open(d *messages.Decision) ([]uint32, error)
}

// Program is one party's state.
type Program struct {
	// Threshold is the largest coalition that the algorithm resists, and Bits the width of its masks.
	Threshold, Bits int

	algorithm algorithm
	public    dcop.Public
	self      int
	keeper    int
	// owned holds the levels of each party, and tables those that end at each own level.
	owned  [][]int
	tables [][]dcop.Table
	// boundShare is this party's share of the first bound.
	boundShare uint64
	port       Port
	random     *prg.Stream

	values []uint32
	counts search.Counts
	// torch is what travels with the torch besides the CPA. P-SyncBB leaves it zero.
	torch struct{ cost, bound uint64 }
	// decision is set once the search is over, and gone marks the parties that have said goodbye.
	decision *messages.Decision
	gone     []bool
}

func newProgram(view dcop.View, costs *search.Costs) *Program {
	levels, parties := view.Public.Levels, len(view.Public.Parties)
	p := &Program{
		public: view.Public, self: view.Party, keeper: levels[0].Owner, boundShare: costs.BoundShare(),
		owned: make([][]int, parties), gone: make([]bool, parties),
		tables: make([][]dcop.Table, len(levels)), values: make([]uint32, len(levels)),
	}
	for l, level := range levels {
		p.owned[level.Owner] = append(p.owned[level.Owner], l)
	}
	for _, t := range costs.Tables() {
		if end := t.Scope[len(t.Scope)-1]; p.owner(end) == p.self {
			p.tables[end] = append(p.tables[end], t)
		}
	}
	return p
}

// Run searches until the tree is exhausted or some party wants to stop.
func (p *Program) Run(port Port, random *prg.Stream) (search.Outcome, error) {
	p.port, p.random = port, random
	err := p.algorithm.begin()
	if err == nil && p.self == p.keeper {
		err = p.carry(0, true)
	}
	for err == nil && p.decision == nil {
		err = p.receive()
	}
	if err != nil && !errors.Is(err, search.ErrStopped) {
		return search.Outcome{}, err
	}
	return p.finish()
}

// depth is the number of levels.
func (p *Program) depth() int { return len(p.values) }

// owner gives the level after the last to the keeper.
func (p *Program) owner(level int) int {
	if level == p.depth() {
		return p.keeper
	}
	return p.public.Levels[level].Owner
}

// firstBound returns the first bound. A cap makes it depend on the parties' tables; a party
// that gives a random mask is then the only one to learn it.
func (p *Program) firstBound(mask uint64) (uint64, error) {
	if p.public.Cap == nil {
		return uint64(p.public.Infinity), nil
	}
	sum, err := p.port.Sum(p.boundShare + mask)
	return uint64(max(0, int64(sum-mask))), err
}

// price returns what each value of an own level adds to the CPA's cost, up to q∞.
func (p *Program) price(level int) []uint64 {
	costs := make([]uint64, p.public.Levels[level].Size)
	for _, t := range p.tables[level] {
		row := 0
		for _, l := range t.Scope[:len(t.Scope)-1] {
			row = row*p.public.Levels[l].Size + int(p.values[l])
		}
		for value, cost := range t.Costs[row*len(costs):][:len(costs)] {
			costs[value] = min(costs[value]+uint64(cost), uint64(p.public.Infinity))
		}
	}
	return costs
}

// fits reports whether values is an assignment of the first count levels.
func (p *Program) fits(values []uint32, count int) bool {
	if len(values) != count {
		return false
	}
	for level, value := range values {
		if value >= uint32(p.public.Levels[level].Size) {
			return false
		}
	}
	return true
}

// expect waits for a party's next message, which must be an M.
func expect[M messages.Message](p *Program, from int) (M, error) {
	m, err := p.port.Recv(from)
	typed, ok := m.(M)
	if err == nil && !ok {
		err = p.unexpected(from)
	}
	return typed, err
}

func (p *Program) unexpected(peer int) error { return p.blame(peer, machine.ErrUnexpected) }

func (p *Program) blame(peer int, err error) error {
	return fmt.Errorf("message from %q: %w", p.public.Parties[peer], err)
}
