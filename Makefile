# On Debian and Ubuntu each target installs what it needs. Elsewhere it says what is missing.

WINDOW := ./app/internal/window/...
# Where the tests find the glTF validator and meshoptimizer.
export NODE_PATH := $(CURDIR)/.tools/node_modules

.PHONY: run build headless test test-windows test-arm64 lint promises bench package clean

# Open the window on the built-in example, or on FILES="a.obj b.obj".
run: build
	-@scripts/require formats
	bin/meshmatch $(or $(FILES),--example)

build:
	@scripts/require go window
	go build -o bin/meshmatch .

# The command line alone, which needs no C compiler and no libraries.
headless:
	@scripts/require go
	CGO_ENABLED=0 go build -tags headless -o bin/meshmatch-headless .

test:
	@scripts/require go window test
	go test $$(go list ./... | grep -vxF "$$(go list $(WINDOW))")
	@# The window is what races. Watching the solver's inner loops too would take minutes.
	go test -race -gcflags=meshmatch/solver/internal/...=-race=false $(WINDOW)

# Builds the Windows package and runs it in Wine.
test-windows:
	@scripts/require go window package wine
	scripts/test-windows

# Runs the arm64 command line in an emulator.
test-arm64:
	@scripts/require go qemu
	scripts/test-arm64

lint:
	@scripts/require go window
	scripts/lint

# Fails if a program or script that was written for the last release would break.
promises:
	@scripts/require go
	scripts/promises

bench:
	@scripts/require go
	go test -p 1 -run '^$$' -bench . -timeout 1h ./solver/... ./render/...

package:
	@scripts/require go window package
	scripts/package dist

clean:
	rm -rf bin dist .tools
