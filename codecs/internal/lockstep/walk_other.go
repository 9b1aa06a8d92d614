//go:build !amd64 || purego

package lockstep

const accelerated = false

func step(m *Model, c *Coder, lanes *Lanes, fresh, active uint32, k *constants) uint32 {
	return stepPlain(m, c, lanes, fresh, active, k)
}
