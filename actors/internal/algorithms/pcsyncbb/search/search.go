// Package search is one party's side of PC-SyncBB's branch and bound (the paper's Algorithm 1),
// widened so that one round handles many nodes. It does no I/O: everything goes through a Port.
//
// The shape of the tree is public, and every party keeps a copy. Each also keeps an additive
// share of the cost of every live node and of the bound, and the values of its own levels.
package search

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/bounds"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/crypto/ot"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/crypto/ring"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Port is all that the search asks of the world. Recv, Compare, Transfers and Sum heed stops.
type Port interface {
	Send(to int, m messages.Message)
	// Recv waits for a party's next message for the search.
	Recv(from int) (messages.Message, error)
	// Farewell says goodbye, and waits for every other party to do so. What they sent before goes to late.
	Farewell(complete bool, late func(from int, m messages.Message) error) error
	// Compare takes shares of cost - bound. At party to, it waits and says which costs are
	// below the bound. Elsewhere it returns nil at once.
	Compare(shares []uint64, to int) ([]bool, error)
	// Transfers waits for count unused transfers of each kind.
	Transfers(needs []Need, count int) ([]Transfers, error)
	// Sum adds up one number from each party modulo 2^64, and reveals nothing but the sum.
	Sum(summand uint64) (uint64, error)
	// Journal is nil at all parties, or at none.
	Journal() run.Journal
	// Progress is called after each round.
	Progress(run.Counts)
}

// Transfers is this party's side of some random oblivious transfers.
type Transfers struct {
	Chosen  ot.Chosen
	Offered ot.Offered
	Factors Factors
}

// Search is one party's state.
type Search struct {
	public   dcop.Public
	self     int
	ring     ring.Ring
	plan     plan
	paillier bool
	port     Port
	random   *prg.Stream
	// original, if the total is to be revealed, holds the tables as the problem has them.
	original []held

	tree *tree
	// shares holds, by level and live node, this party's share of the node's cost.
	shares [][]uint64
	// values holds, by own level and live node, the node's value.
	values [][]int
	// orders holds, by own level, a fresh random order of its values for each parent (the paper's w).
	orders [][]int
	// bound is this party's share of the upper bound, and best its part of the optimum that set it.
	bound         uint64
	best, earlier map[int]int

	// guide holds, by own level, the value from the beam search, until the level has tried it.
	guide   map[int]int
	beam    int
	scouted run.Counts

	// numbered counts the nodes made so far. A node's number goes into its pads.
	numbered uint64
	// open is the round whose shares have gone to the comparator, and whose verdict is due.
	open *openRound
	// saved is the number of rounds in the newest checkpoint.
	saved int64
}

type openRound struct {
	round
	values []int
	shares []uint64
}

// Settings say how to search.
type Settings struct {
	// Bits is ℓ, and Width the most nodes in a round.
	Bits, Width int
	// Beam, if not zero, is the width of a beam search for the first bound.
	Beam int
	// AllPairs runs the share update on a table of zeros for levels that share no constraint.
	AllPairs bool
	// Paillier picks the paper's share update. No table may have more than one level that is not its holder's.
	Paillier bool
	// Original, if not nil, holds the party's merged tables, and the parties reveal the optimum's total.
	// OriginalPrivate then holds its private ones.
	Original, OriginalPrivate []dcop.Table
	// Announced holds, by party, the scopes of its private tables that have a level of this party's.
	// It is empty with AllPairs.
	Announced [][][]int
}

// New returns a search that has not begun.
func New(view dcop.View, costs *bounds.Costs, settings Settings) *Search {
	tables := settings.list(view, costs.Tables(), costs.Private(), view.Public.Infinity)
	var original []held
	if settings.Original != nil {
		original = settings.list(view, settings.Original, settings.OriginalPrivate, dcop.Forbidden)
	}
	levels := view.Public.Levels
	sizes := make([]int, len(levels))
	for l, level := range levels {
		sizes[l] = level.Size
	}
	return &Search{
		public: view.Public, self: view.Party, ring: ring.Ring(settings.Bits), original: original, beam: settings.Beam, paillier: settings.Paillier,
		plan: newPlan(levels, view.Party, tables), tree: newTree(sizes, settings.Width), bound: costs.BoundShare(),
		shares: make([][]uint64, len(levels)), values: make([][]int, len(levels)), orders: make([][]int, len(levels)),
	}
}

// Needs lists the kinds of transfer that the search will ask for. It may repeat some.
func (s *Search) Needs() (needs []Need) {
	for _, b := range slices.Concat(slices.Concat(s.plan.bindings, s.plan.early)...) {
		needs = append(needs, b.Need)
	}
	return needs
}

// Run searches until the tree is exhausted or some party wants to stop.
func (s *Search) Run(port Port, random *prg.Stream) (run.Outcome, error) {
	s.port, s.random = port, random
	err := s.begin()
	for err == nil && !s.tree.complete() {
		err = s.step()
	}
	var total *dcop.Cost
	if err == nil && s.original != nil && s.best != nil {
		total, err = s.revealTotal()
	}
	if err == nil || errors.Is(err, run.ErrStopped) {
		err = s.finish(err == nil)
	}
	// A stop can also come between the search's end and the total.
	complete := s.tree.complete() && (s.original == nil || s.best == nil || total != nil)
	return run.Outcome{Complete: complete, Values: s.best, Earlier: s.earlier, Total: total, Counts: s.counts()}, err
}

func (s *Search) owner(level int) int { return s.public.Levels[level].Owner }

// step is one round: the paper's assign_CPA.
func (s *Search) step() error {
	r, err := s.assign(s.tree.plan())
	if err != nil {
		return err
	}
	differences := make([]uint64, len(r.shares))
	for i, share := range r.shares {
		differences[i] = share - s.bound
	}
	torch := s.owner(r.level)
	s.open = r
	below, err := s.port.Compare(differences, torch)
	if err != nil {
		return err
	}
	var m messages.Message
	if torch == s.self {
		err = s.announce(below)
	} else if m, err = s.port.Recv(torch); err == nil {
		err = s.accept(m)
	}
	if err == nil && s.tree.level > r.level {
		err = s.bind(r.level)
	}
	return err
}

// assign gives the round's nodes their values and their shares.
func (s *Search) assign(r round) (*openRound, error) {
	if r.again {
		return &openRound{round: r, values: s.values[r.level], shares: s.shares[r.level]}, nil
	}
	open := &openRound{round: r, shares: make([]uint64, len(r.nodes))}
	if s.owner(r.level) == s.self {
		open.values = make([]int, len(r.nodes))
		for i, n := range r.nodes {
			open.values[i] = s.orders[r.level][n.parent*s.tree.sizes[r.level]+n.position]
		}
	}
	if r.level > 0 {
		for i, n := range r.nodes {
			open.shares[i] = s.shares[r.level-1][n.parent]
		}
	}
	return open, s.update(r, open.values, open.shares)
}

// settle ends the open round. survivors indexes its nodes.
func (s *Search) settle(survivors []int, save bool) error {
	r := s.open
	s.open = nil
	v := s.tree.judge(r.round, survivors)
	if v == newOptimumFound {
		s.adopt(r, survivors[0])
	}
	s.tree.apply(r.round, survivors)
	if v == newOptimumFound {
		survivors = survivors[1:]
	}
	s.shares[r.level] = pick(r.shares, survivors)
	if s.owner(r.level) == s.self {
		s.values[r.level] = pick(r.values, survivors)
	}
	if v == cpa {
		s.shuffle(r.level + 1)
	}
	s.port.Progress(s.counts())
	return s.record(save || s.tree.complete())
}

// adopt makes a leaf the optimum (Algorithm 1, lines 31 and 32).
func (s *Search) adopt(r *openRound, leaf int) {
	s.bound, s.best, s.earlier = r.shares[leaf], map[int]int{}, s.best
	if s.owner(r.level) == s.self {
		s.best[r.level] = r.values[leaf]
	}
	for level, ancestor := range s.tree.ancestors(r.level, r.nodes[leaf:leaf+1]) {
		if s.owner(level) == s.self {
			s.best[level] = s.values[level][ancestor[0]]
		}
	}
}

// shuffle has a level's owner draw an order of its values for each parent (Algorithm 1, line 9).
func (s *Search) shuffle(level int) {
	if s.owner(level) != s.self {
		return
	}
	size := s.tree.sizes[level]
	s.orders[level] = make([]int, s.tree.parents(level)*size)
	for order := range slices.Chunk(s.orders[level], size) {
		for i := range order {
			j := s.random.Below(i + 1)
			order[i] = order[j]
			order[j] = i
		}
	}
	if value, ok := s.guide[level]; ok {
		first := s.orders[level][:size]
		first[slices.Index(first, value)], first[0] = first[0], value
		delete(s.guide, level)
	}
}

func (s *Search) blame(peer int, err error) error {
	return fmt.Errorf("round %d: message from %q: %w", s.tree.Rounds+1, s.public.Parties[peer], err)
}

// blameUnexpected names the peer if err is the fault of its message.
func (s *Search) blameUnexpected(peer int, err error) error {
	if errors.Is(err, machine.ErrUnexpected) {
		return s.blame(peer, err)
	}
	return err
}
