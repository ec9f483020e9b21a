package actors_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func ExampleSolve() {
	problem, err := dcop.Load("../configs/meetings.yaml")
	if err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	result, err := actors.Solve(ctx, problem, actors.Options{})
	if err != nil {
		log.Fatal(err)
	}
	cost, _ := problem.Evaluate(result.Assignment)
	fmt.Println(result.Status, problem.FormatCost(cost))
	// Output: FINISHED 9
}

// A buyer and a seller pick one of two days. A notary, who owns nothing, is the third party.
func ExampleParty_Spawn() {
	public := dcop.Public{
		Parties:   []string{"buyer", "seller", "notary"},
		Levels:    []dcop.Level{{Name: "collect", Owner: 0, Size: 2}, {Name: "deliver", Owner: 1, Size: 2}},
		LevelSpan: 100,
	}
	storage := dcop.Table{Scope: []int{0, 1}, Costs: []dcop.Cost{0, 50, 50, 0}} // if the days differ
	tables := [][]dcop.Table{
		{storage, {Scope: []int{0}, Costs: []dcop.Cost{10, 20}}},
		{storage, {Scope: []int{1}, Costs: []dcop.Cost{40, 5}}},
		nil,
	}

	system := actor.NewActorSystem()
	defer system.Shutdown()
	var peers []*actor.PID
	for i, own := range tables {
		party := actors.Party{View: dcop.View{Public: public, Party: i, Tables: own}, Protocol: actors.Protocol{RevealTotal: true}}
		pid, err := party.Spawn(system.Root, "")
		if err != nil {
			log.Fatal(err)
		}
		peers = append(peers, pid)
	}
	var futures []*actor.Future
	for _, pid := range peers {
		futures = append(futures, system.Root.RequestFuture(pid, &actors.Start{Peers: peers}, time.Minute))
	}
	for _, future := range futures {
		reply, err := future.Result()
		if err != nil {
			log.Fatal(err)
		}
		result := reply.(*actors.PartyResult)
		if result.Err != nil {
			log.Fatal(result.Err)
		}
		fmt.Println(result.Name, result.Values, *result.Total)
	}
	// Output:
	// buyer map[0:1] 25
	// seller map[1:1] 25
	// notary map[] 25
}
