package pcsyncbb

import (
	"errors"
	"fmt"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/pcsyncbb/search"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

const (
	// leader decides which batches are made, and in which order they are used. It is the
	// evaluator, because that party stores the most.
	leader = compare.Evaluator
	// maxRetired is how many batches may fail in a row before the run does.
	maxRetired = 32
)

// offline supervises a party's garblers and pools.
//
// The leader orders a batch, each party reports it ready, and the leader then commits it to
// all pools. A party whose garbler fails retires the batch instead, so it is never committed.
// The leader orders only against demand, and a comparison needs every party, so no party can be
// sent more than the pool's limit.
type offline struct {
	*party.Actor
	ctx                 actor.Context
	party               *compare.Party
	needs               []search.Need
	circuits, transfers *actor.PID
	paillier, stopping  bool

	batches map[uint64]*batch
	newest  uint64 // the last batch ordered

	// The leader's.
	demand  demand
	retired int
}

// batch is one that is neither committed nor dropped. It may be heard of before it is ordered.
type batch struct {
	count    int
	garbler  *actor.PID
	early    []*messages.GarbleStep
	retired  bool
	material *compare.Material
	ready    map[int]bool // at the leader
}

func newOffline(s *party.Actor, p *compare.Party, program program, needs []search.Need) *offline {
	return &offline{Actor: s, party: p, needs: needs, paillier: program.paillier, batches: map[uint64]*batch{}, demand: newDemand(p, program.comparisons, s.Near())}
}

func (o *offline) receive(ctx actor.Context) error {
	if o.stopping {
		return nil
	}
	o.ctx = ctx
	switch m := ctx.Message().(type) {
	case *messages.GarbleStep:
		return o.step(m)
	case *actor.Started:
		return o.start()
	case *takeTransfers, *messages.TransferOffer, *messages.TransferAnswer, *messages.TransferExtend:
		ctx.Send(o.transfers, m)
	case *takeCircuits:
		ctx.Send(o.circuits, m)
		o.demand.asked += int64(m.count)
		return o.refill()
	case *garbled:
		return o.finished(m)
	case messages.Message:
		return o.control(m)
	case *actor.Terminated:
		return o.terminated(m.GetWho())
	case *actor.Stopping:
		o.stopping = true
	}
	return nil
}

func (o *offline) start() (err error) {
	circuits := &circuitPool{Actor: o.OfflineChild()}
	if o.circuits, err = circuits.Spawn(o.ctx, "circuits", circuits.receive); err != nil {
		return err
	}
	hold := o.OfflineChild()
	pool := newTransferPool(hold, o.needs).receive
	if o.paillier {
		pool = newFactorPool(hold, o.needs).receive
	}
	if o.transfers, err = hold.Spawn(o.ctx, "transfers", pool); err != nil {
		return err
	}
	return o.refill()
}

// control handles what the other supervisors say about batches.
func (o *offline) control(m messages.Message) error {
	from := party.Sender(m)
	switch m := m.(type) {
	case *messages.BatchOrder:
		if from == leader && m.GetBatch() == o.newest+1 && m.GetCount() >= 1 &&
			m.GetCount() <= uint32(o.party.MaxBatch()) && len(o.batches) <= maxOpenBatches+maxRetired {
			return o.begin(int(m.GetCount()))
		}
	case *messages.BatchReady:
		if o.Self == leader && m.GetBatch() <= o.newest {
			return o.markReady(m.GetBatch(), from)
		}
	case *messages.BatchCommit:
		if b := o.batches[m.GetBatch()]; from == leader && b != nil && b.material != nil {
			o.commit(m.GetBatch())
			return nil
		}
	case *messages.BatchRetire:
		if o.plausible(m.GetBatch()) {
			return o.retire(m.GetBatch())
		}
	}
	return o.Blame(from, machine.ErrUnexpected)
}

// plausible reports whether the leader can have ordered a batch by now.
func (o *offline) plausible(number uint64) bool {
	return number <= o.newest+maxOpenBatches+maxRetired
}

// find returns nil for a batch that has ended.
func (o *offline) find(number uint64) *batch {
	if o.batches[number] == nil && number > o.newest {
		o.batches[number] = &batch{}
	}
	return o.batches[number]
}

func (o *offline) step(m *messages.GarbleStep) error {
	if !o.plausible(m.GetBatch()) {
		return o.Blame(party.Sender(m), machine.ErrUnexpected)
	}
	switch b := o.find(m.GetBatch()); {
	case b == nil:
	case b.garbler != nil:
		o.ctx.Send(b.garbler, m)
	case m.GetBatch() > o.newest:
		b.early = append(b.early, m)
	}
	return nil
}

// refill has the leader order batches until the pool will be at its high mark.
func (o *offline) refill() error {
	for o.Self == leader && len(o.batches) < maxOpenBatches {
		count := o.demand.order()
		if count == 0 {
			break
		}
		o.Broadcast(func() messages.Message { return &messages.BatchOrder{Batch: o.newest + 1, Count: uint32(count)} })
		if err := o.begin(count); err != nil {
			return err
		}
	}
	return nil
}

// begin starts the garbler of the next batch.
func (o *offline) begin(count int) (err error) {
	number := o.newest + 1
	b := o.find(number)
	o.newest = number
	if b.retired {
		delete(o.batches, number)
		return nil
	}
	b.count, b.ready = count, map[int]bool{}
	g := newGarbler(o.OfflineChild(), o.party, number, count)
	for _, m := range b.early {
		g.Deliver(m)
	}
	b.early = nil
	b.garbler, err = g.Spawn(o.ctx, fmt.Sprint("garbler-", number), g.receive)
	return err
}

func (o *offline) finished(m *garbled) error {
	b := o.batches[m.batch]
	if b == nil {
		return nil
	}
	o.ctx.Stop(b.garbler)
	b.garbler, b.material = nil, m.material
	if o.Self == leader {
		return o.markReady(m.batch, leader)
	}
	o.Send(leader, &messages.BatchReady{Batch: m.batch})
	return nil
}

func (o *offline) markReady(number uint64, from int) error {
	b := o.batches[number]
	if b == nil {
		return nil
	}
	if b.ready[from] = true; len(b.ready) < len(o.Names) {
		return nil
	}
	o.Broadcast(func() messages.Message { return &messages.BatchCommit{Batch: number} })
	o.commit(number)
	o.retired = 0
	return o.refill()
}

func (o *offline) commit(number uint64) {
	o.ctx.Send(o.circuits, &garbled{batch: number, material: o.batches[number].material})
	delete(o.batches, number)
}

// terminated handles the end of a child. One that this actor stopped is no longer on its books.
func (o *offline) terminated(child *actor.PID) error {
	if child.Equal(o.circuits) || child.Equal(o.transfers) {
		return fmt.Errorf("actor %s failed", child.GetId())
	}
	for number, b := range o.batches {
		if child.Equal(b.garbler) {
			o.ctx.Logger().Warn("a garbler failed; its batch is retired", "party", o.Names[o.Self], "batch", number)
			b.garbler = nil
			o.Broadcast(func() messages.Message { return &messages.BatchRetire{Batch: number} })
			return o.retire(number)
		}
	}
	return nil
}

func (o *offline) retire(number uint64) error {
	b := o.find(number)
	if b == nil {
		return nil
	}
	if b.retired = true; number > o.newest {
		return nil
	}
	if b.garbler != nil {
		o.ctx.Stop(b.garbler)
	}
	delete(o.batches, number)
	if o.Self != leader {
		return nil
	}
	if o.retired++; o.retired == maxRetired {
		return errors.New("garblers keep failing")
	}
	o.demand.ordered -= int64(b.count)
	return o.refill()
}
