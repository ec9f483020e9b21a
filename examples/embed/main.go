// Embed has four clinics share out the on-call nights of a week, without sending each other what
// a night would cost them. Each clinic is an actor of the host, and runs its party as a child.
package main

import (
	"fmt"
	"io"
	"log/slog"
	"os"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// What all clinics know.
var (
	names  = []string{"Harbour", "Hillside", "Old Town", "Riverside"}
	nights = []string{"Thursday", "Friday", "Saturday", "Sunday"}
)

// mostOvertime bounds every clinic's cost for a night.
const mostOvertime = 1000

func main() {
	if err := run(os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "embed:", err)
		os.Exit(1)
	}
}

func run(out io.Writer) error {
	logger := slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelWarn}))
	system := actor.NewActorSystem(actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return logger }))
	defer system.Shutdown()

	// In a real system each clinic would read its own payroll, in its own process.
	overtime := [][]dcop.Cost{
		{200, 350, 900, 700},
		{150, 600, 650, 400},
		{300, 320, 500, 950},
		{100, 450, 800, 850},
	}
	var clinics, parties []*actor.PID
	for i, costs := range overtime {
		pid := system.Root.Spawn(clinicProps(i, costs))
		defer system.Root.Stop(pid)
		party, err := await[*actor.PID](system.Root.RequestFuture(pid, &prepare{}, time.Minute))
		if err != nil {
			return err
		}
		clinics, parties = append(clinics, pid), append(parties, party)
	}

	// Every party exists, so all can start.
	var notices []*actor.Future
	for _, pid := range clinics {
		notices = append(notices, system.Root.RequestFuture(pid, &negotiate{parties}, time.Minute))
	}
	for _, future := range notices {
		notice, err := await[string](future)
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintln(out, notice); err != nil {
			return err
		}
	}
	return nil
}

// await returns a clinic's reply, which is a T or an error.
func await[T *actor.PID | string](future *actor.Future) (T, error) {
	reply, err := future.Result()
	if failure, ok := reply.(error); ok {
		err = failure
	}
	value, _ := reply.(T)
	return value, err
}
