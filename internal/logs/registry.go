package logs

import (
	"slices"

	"github.com/asynkron/protoactor-go/actor"
)

// narrowRegistry leaves a new system's registry with 32 maps. The library has 32,768, and each keeps
// its memory once an actor has been in it, so a process would grow by 9 MB as actors come and go.
func narrowRegistry(system *actor.ActorSystem) {
	registry := system.ProcessRegistry.LocalPIDs
	for _, bucket := range registry.LocalPIDs[1:] {
		bucket.IterCb(registry.LocalPIDs[0].Set)
	}
	registry.LocalPIDs = slices.Clone(registry.LocalPIDs[:1])
}
