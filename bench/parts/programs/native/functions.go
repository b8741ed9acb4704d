// Lists the functions that go/ast finds. See ../parsers.py for the format.
package main

import (
	"bufio"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
)

func list(path string) {
	positions := token.NewFileSet()
	tree, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
	if err != nil {
		fmt.Println(path)
		return
	}
	// The real line, whatever a //line comment says.
	line := func(at token.Pos) int { return positions.PositionFor(at, false).Line }
	ast.Inspect(tree, func(node ast.Node) bool {
		declaration, isDeclaration := node.(*ast.FuncDecl)
		_, isLiteral := node.(*ast.FuncLit)
		if isLiteral || isDeclaration && declaration.Body != nil {
			fmt.Printf("%s\t%d\t%d\t%T\n", path, line(node.Pos()), line(node.End()-1), node)
		}
		return true
	})
}

func main() {
	for paths := bufio.NewScanner(os.Stdin); paths.Scan(); {
		list(paths.Text())
	}
}
