package logs

import (
	"go/build"
	"go/types"
	"testing"
)

func TestOnlyBuildsOf32BitsAreRefused(t *testing.T) {
	for _, arch := range []string{"386", "arm", "mips", "mipsle", "amd64", "arm64", "mips64", "ppc64le", "riscv64", "s390x"} {
		context := build.Default
		context.GOARCH = arch
		refused, err := context.MatchFile(".", "needs64bits.go")
		if want := types.SizesFor("gc", arch).Sizeof(types.Typ[types.Int]) == 4; err != nil || refused != want {
			t.Errorf("%s: refused is %v (%v)", arch, refused, err)
		}
	}
}
