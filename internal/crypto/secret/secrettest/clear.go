// Package secrettest has the plain twin of the back ends. It protects nothing, and only tests import it.
package secrettest

import (
	"math/rand/v2"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// Clear is a back end of one party, whose shares are the bits themselves.
type Clear struct {
	// Lanes is Narrow.
	Lanes    int
	Source   *rand.Rand
	products secret.Products
}

// Run runs a circuit in the clear, with random bits from seed.
func Run(narrow int, seed uint64, circuit func(*secret.Engine)) (secret.Work, error) {
	return secret.Run(&Clear{Lanes: narrow, Source: rand.New(rand.NewPCG(seed, 0))}, nil, circuit)
}

// One implements secret.Backend.
func (*Clear) One() byte { return 1 }

// Narrow implements secret.Backend.
func (c *Clear) Narrow() int { return c.Lanes }

// Multiply implements secret.Backend.
func (c *Clear) Multiply(layer []secret.Gate, lanes int) error {
	secret.Apply(layer, c.products.Of(layer, lanes))
	return nil
}

// Random implements secret.Backend.
func (c *Clear) Random(lanes int) ([]byte, error) {
	bits := make([]byte, lanes)
	for i := range bits {
		bits[i] = byte(c.Source.Uint64() & 1)
	}
	return bits, nil
}
