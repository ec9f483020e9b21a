package rendezvous

import (
	"fmt"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/mesh"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/logs"
)

// FuzzHost plays two peers' Joins, Begins, arrivals and losses to a host in any order. Its system
// has no network, so what the host sends goes nowhere.
func FuzzHost(f *testing.F) {
	address := func(party byte) string { return fmt.Sprintf("%x.x.host:1", keyOf(party)) }
	d := testDoor()
	public := dcop.Public{Parties: []string{"a", "b", "c"}, Levels: []dcop.Level{{Name: "x", Size: 2}}, LevelSpan: 1}
	m := &manifest.Manifest{Parties: d.parties, Public: public}
	seats := []*Seat{{Address: address(0), Attempt: 1}, {Address: address(1), Attempt: 1}, {Address: address(2), Attempt: 1}}
	join, _ := proto.Marshal(&Join{Version: version, Manifest: m.Digest(), Attempt: 1, Leader: seats[0]})
	begin, _ := proto.Marshal(&Begin{Seats: seats})
	f.Add([]byte{0, 1, 2, 3, 6, 4, 9}, join, join, begin)
	f.Add([]byte{6, 2, 0, 8, 5}, join, begin, join)

	system := logs.NewSystem(nil)
	system.ProcessRegistry.Address = address(1)
	f.Cleanup(system.Shutdown)
	f.Fuzz(func(t *testing.T, script, first, second, third []byte) {
		c := Config{Manifest: m, Party: actors.Party{View: dcop.View{Public: public, Party: 1}}, Progress: func(actors.Progress) {}, Notify: func(string) {}}
		h := newHost(c, &mesh.Mesh{System: system}, d)
		if err := h.sit(); err != nil {
			t.Fatal(err)
		}
		pid := system.Root.Spawn(actor.PropsFromFunc(func(ctx actor.Context) {
			defer func() {
				if cause := recover(); cause != nil {
					t.Errorf("panic on %T: %v", ctx.Message(), cause)
				}
			}()
			h.receive(ctx)
		}))
		for _, step := range script[:min(len(script), 32)] {
			from := actor.NewPID(address(step%2*2), hostName)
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
		start := time.Now()
		if err := system.Root.PoisonFuture(pid).Wait(); err != nil {
			t.Fatalf("the host hung for %s", time.Since(start))
		}
		h.removeParty()
	})
}
