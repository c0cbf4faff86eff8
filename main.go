// Plantward proves who can do what in an industrial plant, and proposes the cheapest fix.
package main

import (
	"context"
	"os"

	"github.com/plantward/plantward/internal/cli"
)

func main() {
	os.Exit(cli.Run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
