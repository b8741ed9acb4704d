// Lists the functions that the Kotlin compiler's parser finds. See ../parsers.py for the format.

import com.intellij.openapi.util.Disposer;
import com.intellij.openapi.util.text.LineColumn;
import com.intellij.openapi.util.text.StringUtil;
import com.intellij.psi.PsiComment;
import com.intellij.psi.PsiElement;
import com.intellij.psi.PsiWhiteSpace;
import com.intellij.psi.SyntaxTraverser;
import com.intellij.psi.util.PsiTreeUtil;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jetbrains.kotlin.cli.common.messages.MessageCollector;
import org.jetbrains.kotlin.cli.jvm.compiler.EnvironmentConfigFiles;
import org.jetbrains.kotlin.cli.jvm.compiler.KotlinCoreEnvironment;
import org.jetbrains.kotlin.config.CommonConfigurationKeys;
import org.jetbrains.kotlin.config.CompilerConfiguration;
import org.jetbrains.kotlin.psi.KtClassInitializer;
import org.jetbrains.kotlin.psi.KtDeclarationWithBody;
import org.jetbrains.kotlin.psi.KtFile;
import org.jetbrains.kotlin.psi.KtPsiFactory;

class KotlinFunctions {
    /** Functions, lambdas, accessors and constructors with a body, and `init` blocks. */
    static boolean isFunction(PsiElement element) {
        return element instanceof KtClassInitializer
                || element instanceof KtDeclarationWithBody function && function.hasBody();
    }

    /** The parser takes the comments around a declaration for a part of it. */
    static void print(String path, String text, PsiElement function) {
        var code = SyntaxTraverser.psiTraverser(function)
                .forceIgnore(part -> part instanceof PsiComment || part instanceof PsiWhiteSpace)
                .filter(part -> part.getFirstChild() == null && part.getTextLength() > 0)
                .toList();
        LineColumn first = StringUtil.offsetToLineColumn(text, code.get(0).getTextRange().getStartOffset());
        LineColumn last = StringUtil.offsetToLineColumn(text, code.get(code.size() - 1).getTextRange().getEndOffset());
        String kind = function.getClass().getSimpleName();
        System.out.println(path + "\t" + (first.line + 1) + "\t" + (last.line + 1) + "\t" + kind);
    }

    public static void main(String[] arguments) throws IOException {
        var settings = new CompilerConfiguration();
        settings.put(CommonConfigurationKeys.MESSAGE_COLLECTOR_KEY, MessageCollector.Companion.getNONE());
        var environment = KotlinCoreEnvironment.createForProduction(
                Disposer.newDisposable(), settings, EnvironmentConfigFiles.JVM_CONFIG_FILES);
        var factory = new KtPsiFactory(environment.getProject(), false);
        for (String path : new String(System.in.readAllBytes(), StandardCharsets.UTF_8).split("\n")) {
            String raw = new String(Files.readAllBytes(Path.of(path)), StandardCharsets.UTF_8);
            String text = StringUtil.convertLineSeparators(raw).replace("\uFEFF", "");
            KtFile file = factory.createFile(path.endsWith(".kts") ? "file.kts" : "file.kt", text);
            if (PsiTreeUtil.hasErrorElements(file)) {
                System.out.println(path);
                continue;
            }
            for (PsiElement function : SyntaxTraverser.psiTraverser(file).filter(KotlinFunctions::isFunction)) {
                print(path, text, function);
            }
        }
        // The compiler leaves threads running.
        System.exit(0);
    }
}
