// Lists the functions that javac's parser finds. See ../parsers.py for the format.

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.TreeScanner;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.ToolProvider;

class Functions extends TreeScanner<Void, CompilationUnitTree> {
    private final String path;
    private final SourcePositions positions;

    Functions(String path, JavacTask task) {
        this.path = path;
        this.positions = Trees.instance(task).getSourcePositions();
    }

    @Override
    public Void scan(Tree tree, CompilationUnitTree unit) {
        if (tree instanceof LambdaExpressionTree
                || tree instanceof MethodTree method && method.getBody() != null) {
            long first = unit.getLineMap().getLineNumber(positions.getStartPosition(unit, tree));
            long last = unit.getLineMap().getLineNumber(positions.getEndPosition(unit, tree) - 1);
            System.out.println(path + "\t" + first + "\t" + last + "\t" + tree.getKind());
        }
        return super.scan(tree, unit);
    }

    public static void main(String[] arguments) throws IOException {
        var compiler = ToolProvider.getSystemJavaCompiler();
        var files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8);
        for (String path : new String(System.in.readAllBytes()).split("\n")) {
            var problems = new DiagnosticCollector<JavaFileObject>();
            var source = files.getJavaFileObjects(path);
            var task = (JavacTask) compiler.getTask(null, files, problems, null, null, source);
            CompilationUnitTree unit = task.parse().iterator().next();
            if (problems.getDiagnostics().stream().anyMatch(p -> p.getKind() == Diagnostic.Kind.ERROR)) {
                System.out.println(path);
            } else {
                new Functions(path, task).scan(unit, unit);
            }
        }
    }
}
