// Embed has three clinics share out the on-call nights of a weekend, without showing each other
// what a night would cost them. They run in one process here, and in their own in ../hosts.
package main

import (
	"context"
	"fmt"
	"log"
	"log/slog"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/joint"
)

func main() {
	system := actor.NewActorSystem(actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return slog.New(slog.DiscardHandler) }))
	var clinics sync.WaitGroup
	clinics.Go(func() { clinic(system, "Harbour", map[string]dcop.Cost{"Friday": 350, "Saturday": 900, "Sunday": 700}) })
	clinics.Go(func() {
		clinic(system, "Hillside", map[string]dcop.Cost{"Friday": 300, "Saturday": 650, "Sunday": 400})
	})
	clinics.Go(func() {
		clinic(system, "Old Town", map[string]dcop.Cost{"Friday": 320, "Saturday": 500, "Sunday": 950})
	})
	clinics.Wait()
}

// clinic is all that one clinic does. Its overtime costs stay with it.
func clinic(system *actor.ActorSystem, me string, overtime map[string]dcop.Cost) {
	terms := joint.Terms{Parties: []string{"Harbour", "Hillside", "Old Town"}, Span: 1000, Forbids: true}
	night := map[string]joint.Var[string]{}
	for _, name := range terms.Parties {
		night[name] = joint.Declare(&terms, name+"'s night", name, "Friday", "Saturday", "Sunday")
	}
	member, err := terms.Join(system, me, nil)
	if err != nil {
		log.Panic(err)
	}
	defer member.Close()

	costs := []joint.Constraint{joint.Unary(night[me], func(n string) dcop.Cost { return overtime[n] })}
	for _, other := range terms.Parties {
		if other != me {
			costs = append(costs, joint.Binary(night[me], night[other], differ))
		}
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	answer, err := member.Solve(ctx, "week 12", costs...)
	if err != nil {
		log.Panic(err)
	}
	if mine, ok := night[me].In(answer); ok {
		fmt.Printf("%s is on call on %s, and sets aside %d for overtime.\n", me, mine, overtime[mine])
	}
}

func differ(mine, theirs string) dcop.Cost {
	if mine == theirs {
		return dcop.Forbidden
	}
	return 0
}
