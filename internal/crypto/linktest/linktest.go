// Package linktest runs multiparty protocols in tests, with one goroutine for each party.
package linktest

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"

	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
)

// Party is what one party is given.
type Party struct {
	Self   int
	Link   link.Link
	Keys   *pairwise.Keys
	Random *rand.ChaCha8
}

type message struct {
	phase   link.Phase
	payload []byte
}

type endpoint struct {
	self   int
	queues [][]chan message // by sender and receiver
	failed chan struct{}
}

func (e endpoint) Send(to int, phase link.Phase, payload []byte) {
	select {
	case e.queues[e.self][to] <- message{phase, payload}:
	case <-e.failed:
	}
}

func (e endpoint) Recv(from int, phase link.Phase, size int) ([]byte, error) {
	select {
	case m := <-e.queues[from][e.self]:
		if m.phase != phase || len(m.payload) != size {
			return nil, fmt.Errorf("got phase %d, size %d; want phase %d, size %d", m.phase, len(m.payload), phase, size)
		}
		return m.payload, nil
	case <-e.failed:
		return nil, errors.New("another party failed")
	}
}

// Run runs body at n parties, whose randomness all comes from seed, and returns the first error.
func Run(n int, seed byte, body func(Party) error) error {
	random := rand.NewChaCha8([32]byte{seed})
	queues, keys := make([][]chan message, n), make([][]*prg.Key, n)
	for i := range n {
		keys[i] = make([]*prg.Key, n)
		for j := range n {
			queues[i] = append(queues[i], make(chan message, 64))
			if j < i {
				keys[i][j], _ = prg.ReadKey(random) // ChaCha8 never fails
				keys[j][i] = keys[i][j]
			}
		}
	}
	var (
		group  sync.WaitGroup
		once   sync.Once
		first  error
		failed = make(chan struct{})
	)
	for i := range n {
		p := Party{i, endpoint{i, queues, failed}, pairwise.New(i, keys[i]), rand.NewChaCha8([32]byte{seed, 1, byte(i)})}
		group.Go(func() {
			if err := body(p); err != nil {
				once.Do(func() { first = fmt.Errorf("party %d: %w", i, err); close(failed) })
			}
		})
	}
	group.Wait()
	return first
}
