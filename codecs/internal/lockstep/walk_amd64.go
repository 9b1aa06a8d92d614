//go:build !purego

package lockstep

import "golang.org/x/sys/cpu"

//go:generate sh -c "go run -C gen . >walk_amd64.s"

var accelerated = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

func step(m *Model, c *Coder, lanes *Lanes, fresh, active uint32, k *constants) uint32 {
	if accelerated {
		return stepAVX2(m, c, lanes, fresh, active, k)
	}
	return stepPlain(m, c, lanes, fresh, active, k)
}

//go:noescape
func stepAVX2(m *Model, c *Coder, lanes *Lanes, fresh, active uint32, k *constants) (deeper uint32)
