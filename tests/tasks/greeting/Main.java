import org.sosy_lab.sv_benchmarks.Verifier;

public class Main {
    public static void main(String[] args) {
        String name = Verifier.nondetString();
        double height = Verifier.nondetDouble();
        if (name.startsWith("Dr. ") && Math.sqrt(height) > 1.4) {
            assert name.length() > 4;
        }
    }
}
