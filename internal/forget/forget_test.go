package forget

import (
	"runtime"
	"testing"
	"weak"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/internal/logs"
)

func TestAPIDDoesNotKeepTheStateOfAStoppedActor(t *testing.T) {
	system := logs.NewSystem(nil)
	defer system.Shutdown()
	state, seen := new([1 << 10]byte), make(chan byte, 1)
	watched := weak.Make(state)
	pid := system.Root.Spawn(Props(func(ctx actor.Context) {
		if _, stopped := ctx.Message().(*actor.Stopped); stopped {
			seen <- state[0]
		}
		state[0]++
	}))
	if runtime.GC(); watched.Value() == nil {
		t.Fatal("the state went while the actor ran")
	}
	if err := system.Root.StopFuture(pid).Wait(); err != nil {
		t.Fatal(err)
	}
	if before := <-seen; before != 2 {
		t.Errorf("%d messages came before Stopped, want Started and Stopping", before)
	}
	if runtime.GC(); watched.Value() != nil {
		t.Error("the state is still there")
	}
	runtime.KeepAlive(pid)
}
