// Package forget lets go of an actor's state once it has stopped.
//
// In Proto.Actor a PID keeps its actor from the collector, and a parent's list of children keeps some PIDs
// of those that have gone. Their tables, keys and precomputed material would stay in memory with them.
package forget

import "github.com/asynkron/protoactor-go/actor"

// Props is actor.PropsFromFunc for one actor, which drops receive once that has had *actor.Stopped.
func Props(receive actor.ReceiveFunc, options ...actor.PropsOption) *actor.Props {
	return actor.PropsFromFunc(func(ctx actor.Context) {
		current := receive
		if _, stopped := ctx.Message().(*actor.Stopped); stopped {
			receive = func(actor.Context) {}
		}
		current(ctx)
	}, options...)
}
