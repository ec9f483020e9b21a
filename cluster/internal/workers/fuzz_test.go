package workers

import (
	"encoding/json"
	"testing"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/rs/zerolog"
	"google.golang.org/protobuf/proto"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/logs"
)

// FuzzOrdersAndReports gives any bytes to a node's host as an Order, and to a driver as Reports
// on a job that it has placed. The system has no network, so what they send goes nowhere.
func FuzzOrdersAndReports(f *testing.F) {
	problem, _ := dcop.Generate(dcop.GenerateOptions{Family: "coloring", Agents: 3, Density: 1})
	parties, order, _ := actors.Split(problem, actors.Options{})
	search, _ := json.Marshal(parties[1])
	result, _ := json.Marshal(actors.PartyResult{Status: actors.Finished, Values: map[int]int{0: 1}, Stats: actors.Stats{Parties: 3}})
	for _, seed := range []proto.Message{
		&Order{Kind: &Order_Place{&Place{Parts: []*Part{{Party: 1, Settings: &Part_Search{search}}}}}},
		&Order{Kind: &Order_Place{&Place{Parts: []*Part{{Settings: &Part_Bench{[]byte(`{"Parties":3,"Comparisons":1}`)}}}}}},
		&Order{Kind: &Order_Begin{&Begin{Addresses: []string{"a"}}}},
		&Report{Kind: &Report_Done{&Done{Result: result}}},
		&Report{Kind: &Report_Saved{&Checkpoint{Name: "1.checkpoint"}}},
		&Report{Kind: &Report_State{&NodeState{Poll: 9, Leaving: true, Hosted: []*Hosted{{}}}}},
	} {
		data, _ := proto.Marshal(seed)
		f.Add(data)
	}
	system, dir, meters := logs.NewSystem(nil), f.TempDir(), newMetrics()
	f.Cleanup(system.Shutdown)
	f.Fuzz(func(t *testing.T, data []byte) {
		run := func(receive actor.ReceiveFunc, inputs ...any) {
			pid := system.Root.Spawn(actor.PropsFromFunc(func(ctx actor.Context) {
				defer func() {
					if cause := recover(); cause != nil {
						t.Errorf("panic on %T: %v", ctx.Message(), cause)
					}
				}()
				receive(ctx)
			}))
			for _, input := range inputs {
				system.Root.Send(pid, input)
			}
			if system.Root.PoisonFuture(pid).Wait() != nil {
				t.Fatal("the actor hung")
			}
		}
		if o := new(Order); proto.Unmarshal(data, o) == nil {
			h := &host{driver: actor.NewPID("operator", driverName), dir: dir + "/attempt", metrics: meters}
			run(h.receive, o, &Order{Kind: &Order_Begin{&Begin{Addresses: []string{"a", "b", "c"}}}}, &Order{Kind: &Order_Halt{}})
		}
		if r := new(Report); proto.Unmarshal(data, r) == nil {
			run(newDriver(zerolog.Nop()).receive, call(func(d *driver) {
				j := newJob("job")
				j.order, j.parts = order, []*Part{{}, {}, {}}
				j.copies, _ = openCopies(parties)
				d.workers["a"], d.jobs = &worker{pid: actor.NewPID("a", nodeName), state: &NodeState{Capacity: 9}}, []*job{j}
				d.start(j, []string{"a", "a", "a"})
				r.Attempt = j.attempt.id
				for range 3 {
					d.hear("a", r)
					r.Party++
				}
			}), &tick{})
		}
	})
}
