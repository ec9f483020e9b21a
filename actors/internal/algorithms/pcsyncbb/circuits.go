package pcsyncbb

import (
	"runtime"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
)

const (
	// poolBytes caps the comparator material that one party holds or has on order.
	poolBytes = 48 << 20
	// minBatch is the size of the first batches. A batch costs many messages whatever its size.
	minBatch = 128
	// maxOpenBatches is how many batches may be under way at once.
	maxOpenBatches = 16
)

// poolLimit is poolBytes in comparisons.
func poolLimit(p *compare.Party) int {
	return max(2, min(poolBytes/p.Footprint(), max(8*min(p.MaxBatch(), 1024), 4*p.MaxBatch())))
}

// demand decides when to order material, and how much. The stock is what has been ordered and
// not asked for. Its high mark grows with the search, so that what is left at the end is a small
// part of the whole. Its low mark is one batch below that.
type demand struct {
	asked, ordered int64
	limit, batch   int64
	total          int64 // zero if unknown
}

// newDemand takes near if no message takes time. A deep stock then has no delay to hide, and more
// batches than cores would only hold memory.
func newDemand(p *compare.Party, total int64, near bool) demand {
	limit := int64(poolLimit(p))
	batch := min(int64(p.MaxBatch()), limit/2)
	if near {
		limit = min(limit, batch*int64(max(2, runtime.GOMAXPROCS(0))))
	}
	return demand{limit: limit, batch: batch, total: total}
}

// order returns the size of the next batch to order, or zero.
func (d *demand) order() int {
	high := min(d.limit, 2*minBatch+d.asked/8)
	if d.total > 0 {
		high = d.limit
	}
	count := min(d.batch, high/2)
	if d.total > 0 {
		count = min(count, d.total-d.ordered)
	}
	if d.ordered-d.asked+count > high {
		return 0
	}
	d.ordered += count
	return int(count)
}

// takeCircuits asks the pool for material. The answer is circuitsTaken, once there is enough.
type takeCircuits struct {
	party.Local
	count int
	reply *actor.PID
}

type circuitsTaken struct {
	party.Local
	lots []compare.Lot
}

// circuitPool hands out committed material in order, each unit once. It serves one request at a time.
type circuitPool struct {
	*party.Actor
	batches []*compare.Material
	level   int
	request *takeCircuits
}

func (p *circuitPool) receive(ctx actor.Context) error {
	switch m := ctx.Message().(type) {
	case *garbled:
		p.batches = append(p.batches, m.material)
		p.level += m.material.Left()
	case *takeCircuits:
		p.request = m
	}
	if p.request != nil && p.request.count <= p.level {
		ctx.Send(p.request.reply, &circuitsTaken{lots: p.take(p.request.count)})
		p.request = nil
	}
	p.ShowPool(p.level)
	return nil
}

func (p *circuitPool) take(count int) (lots []compare.Lot) {
	p.level -= count
	for count > 0 {
		front := p.batches[0]
		part := min(count, front.Left())
		lots, count = append(lots, front.Take(part)), count-part
		if front.Left() == 0 {
			p.batches[0], p.batches = nil, p.batches[1:]
		}
	}
	return lots
}
