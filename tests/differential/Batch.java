import java.io.*;
import java.util.*;

/** Runs a solver's main class once for each line of input (its arguments, separated by tabs) in one JVM. */
public class Batch {
    static class Exit extends SecurityException {}

    @SuppressWarnings("removal")
    public static void main(String[] args) throws Exception {
        System.setSecurityManager(new SecurityManager() {
            public void checkPermission(java.security.Permission permission) {}
            public void checkExit(int code) { throw new Exit(); }
        });
        System.setErr(System.out);
        var main = Class.forName(args[0]).getMethod("main", String[].class);
        var input = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = input.readLine()) != null; ) {
            String[] words = line.split("\t");
            Set<Thread> before = Thread.getAllStackTraces().keySet();
            try {
                main.invoke(null, (Object) words);
            } catch (java.lang.reflect.InvocationTargetException error) {
                if (!(error.getCause() instanceof Exit)) error.getCause().printStackTrace();
            }
            for (Thread thread : Thread.getAllStackTraces().keySet())
                if (!before.contains(thread) && !thread.isDaemon()) thread.join();
            System.out.println("\nEND OF RUN");
        }
    }
}
