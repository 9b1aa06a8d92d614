// This module builds only in the workspace: go.work supplies tarc itself.
module github.com/tarc-project/tarc/bench

go 1.26.0
