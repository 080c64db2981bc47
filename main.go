// Meshmatch finds which point of one 3D shape is which point of another.
package main

import (
	_ "embed"
	"os"

	"meshmatch/app"
)

//go:embed FyneApp.toml
var metadata string

func main() {
	os.Exit(app.Main(os.Args[1:], metadata))
}
