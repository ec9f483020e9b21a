package secret_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"go.uber.org/goleak"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret/secrettest"
)

func TestSpreadEqualsPlainIndexing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		axes := make([]secret.Stride, random.IntN(6))
		step, order := 1, random.Perm(len(axes))
		if random.IntN(2) == 0 {
			slices.Sort(order)
		}
		for _, i := range slices.Backward(order) {
			if axes[i].Size = []int{1, 2, 3, 5, 40}[random.IntN(min(5, 8-len(axes)))]; random.IntN(3) > 0 {
				axes[i].Step, step = step, step*axes[i].Size
			}
		}
		source := make([]byte, step)
		for i := range source {
			source[i] = byte(random.Uint32())
		}
		places := []int{0}
		for _, a := range axes {
			var next []int
			for _, at := range places {
				for value := range a.Size {
					next = append(next, at+value*a.Step)
				}
			}
			places = next
		}
		_, _ = secrettest.Run(0, 0, func(e *secret.Engine) {
			got := e.Spread(secret.FromShare(source), secret.NewLayout(axes)).Share()
			if !slices.EqualFunc(got, places, func(share byte, at int) bool { return share == source[at] }) {
				t.Fatalf("wrong for %v", axes)
			}
		})
	}
}

func TestParallelTasksShareLayers(t *testing.T) {
	work, err := secrettest.Run(0, 0, func(e *secret.Engine) {
		e.Parallel(3, func(e *secret.Engine, outer int) {
			e.Parallel(2, func(e *secret.Engine, inner int) {
				bits := e.Public([]byte{1, 0})
				for range outer + inner {
					bits = e.And(bits, e.Public([]byte{1, 1}))
				}
				if !slices.Equal(bits.Share(), []byte{1, 0}) {
					t.Errorf("got %v", bits.Share())
				}
			})
		})
	})
	if want := (secret.Work{Gates: 18, Products: 18, Layers: 3, Vectors: 9}); err != nil || work != want {
		t.Errorf("got %v, %v", work, err)
	}
}

func TestAnErrorEndsEveryTask(t *testing.T) {
	defer goleak.VerifyNone(t)
	stop := errors.New("stop")
	work, err := secret.Run(&secrettest.Clear{}, func(secret.Work) error { return stop }, func(e *secret.Engine) {
		e.Parallel(2, func(e *secret.Engine, _ int) {
			e.Parallel(2, func(e *secret.Engine, _ int) {
				e.And(e.Zeros(1), e.Zeros(1))
				t.Error("a task went on")
			})
		})
	})
	if !errors.Is(err, stop) || work.Layers != 1 {
		t.Errorf("got %v, %v", work, err)
	}
}

func TestScratchStorageComesBackClean(t *testing.T) {
	_, _ = secrettest.Run(0, 0, func(e *secret.Engine) {
		for range 2 {
			e.Scratch(func(e *secret.Engine) {
				bits := e.Zeros(1000)
				if slices.Max(bits.Share()) != 0 {
					t.Error("new zeros are not zero")
				}
				bits.Set(e.Not(bits))
			})
		}
	})
}
