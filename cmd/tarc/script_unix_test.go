//go:build unix

package main

import (
	"os"
	"syscall"
)

func init() {
	// tarc-as-user is tarc without the powers of root, whoever runs the tests.
	programs["tarc-as-user"] = func() {
		const nobody = 65534
		if os.Geteuid() == 0 && (syscall.Setgid(nobody) != nil || syscall.Setuid(nobody) != nil) {
			os.Exit(99)
		}
		main()
	}
}
