package party

import (
	"testing"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Two agents are joined by a wire that holds messages until the test moves them.
func TestCreditsBoundBulkDataButNotRounds(t *testing.T) {
	const batches = 40
	pid := actor.NewPID("peer", "party")
	var wire [2][]messages.Message // by receiver
	var agents [2]*Agent
	for i := range agents {
		agents[i] = NewAgent(Config{Names: []string{"a", "b"}, Self: i, Network: func(_, to int, m messages.Message, _ func()) {
			wire[to] = append(wire[to], m)
		}}, nil)
		agents[i].lines[1-i].pid = pid
	}
	deliver := func(to int) (bulk int) {
		for ; len(wire[to]) > 0; wire[to] = wire[to][1:] {
			bulk += bulkBytes(wire[to][0])
			if err := agents[to].admit(arrival{message: wire[to][0], sender: pid}); err != nil {
				t.Fatal(err)
			}
		}
		return bulk
	}
	for batch := range uint64(batches) {
		agents[0].Send(1, &messages.GarbleStep{Batch: batch, Data: make([]byte, machine.ChunkSize>>(batch%4))})
	}
	agents[0].Send(1, &messages.CPA{})
	var steps []*messages.GarbleStep
	for round := false; len(wire[1]) > 0; {
		if bulk := deliver(1); bulk > bulkWindow+machine.ChunkSize {
			t.Fatalf("%d bytes were in flight", bulk)
		}
		for inbox := &agents[1].inbox[0]; inbox.Ready(); {
			if step, ok := inbox.Pop().(*messages.GarbleStep); ok {
				steps = append(steps, step)
			} else {
				round = true
			}
		}
		if !round {
			t.Fatal("a round's message waited for credit")
		}
		deliver(0)
	}
	if len(steps) != batches {
		t.Fatalf("%d of %d messages arrived", len(steps), batches)
	}
	for batch, m := range steps {
		if m.GetBatch() != uint64(batch) {
			t.Fatalf("message %d is out of order", batch)
		}
	}
}
