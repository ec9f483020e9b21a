package rendezvous

import (
	"testing"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/mesh"
)

// FuzzHost plays two peers' Joins, Begins, arrivals and losses to a host in any order.
func FuzzHost(f *testing.F) {
	b := newBench(f)
	system := b.system
	join, _ := proto.Marshal(b.join)
	begin, _ := proto.Marshal(b.begin)
	f.Add([]byte{0, 1, 2, 3, 6, 4, 9}, join, join, begin)
	f.Add([]byte{6, 2, 0, 8, 5}, join, begin, join)

	f.Fuzz(func(t *testing.T, script, first, second, third []byte) {
		h := b.host(t)
		pid := system.Root.Spawn(actor.PropsFromFunc(func(ctx actor.Context) {
			defer func() {
				if cause := recover(); cause != nil {
					t.Errorf("panic on %T: %v", ctx.Message(), cause)
				}
			}()
			h.receive(ctx)
		}))
		for _, step := range script[:min(len(script), 32)] {
			from := actor.NewPID(addressOf(step%2*2), hostName)
			send := func(m proto.Message, data []byte) {
				if proto.Unmarshal(data, m) == nil {
					system.Root.RequestWithCustomSender(pid, m, from)
				}
			}
			switch step / 2 % 5 {
			case 0:
				system.Root.Send(pid, &mesh.Up{Address: from.GetAddress()})
			case 1:
				send(&Join{}, first)
			case 2:
				send(&Join{}, second)
			case 3:
				send(&Begin{}, third)
			case 4:
				system.Root.Send(pid, &mesh.Down{Address: from.GetAddress()})
			}
		}
		if system.Root.PoisonFuture(pid).Wait() != nil {
			t.Fatal("the host hung")
		}
	})
}
