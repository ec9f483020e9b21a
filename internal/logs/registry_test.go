package logs

import (
	"runtime"
	"testing"

	"github.com/asynkron/protoactor-go/actor"
)

func TestActorsThatHaveStoppedLeaveNoMemory(t *testing.T) {
	system := NewSystem(nil)
	defer system.Shutdown()
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := live()
	for range 10000 {
		if err := system.Root.StopFuture(system.Root.Spawn(actor.PropsFromFunc(func(actor.Context) {}))).Wait(); err != nil {
			t.Fatal(err)
		}
	}
	if grown := live() - before; grown > 1<<20 {
		t.Errorf("the heap grew by %d bytes", grown)
	}
	if _, ok := system.ProcessRegistry.GetLocal("eventstream"); !ok {
		t.Error("the library's own process was lost")
	}
}
