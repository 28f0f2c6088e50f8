/** Only the last assertion fails, and a run that had to guess any value could not show that. */
public class Main {
    static double half = 0.5;
    static final double TWO = 2, LETTER = 'a';
    static float three = 3;
    String text = "field";

    static int kind(String word) {
        switch (word) {
            case "one":
            case "two":
                return 1;
            case "":
                return 2;
            default:
                return 3;
        }
    }

    static void reals(int big, long huge, float tenth) {
        assert (float) big == 16777216f && (double) big == 16777217.0 && big + 0f != big + 0.0;
        assert tenth + tenth * 2 != 0.1 + 0.2 && (double) tenth != 0.1 && (float) (half / 5) == tenth;
        assert (int) (half * 1e30) == Integer.MAX_VALUE && (byte) (half * 600) == 44 && (long) -half == 0;
        assert (char) -(half * 2) == 65535 && (float) huge == 0.0f + huge;
        double nan = (half - half) / 0;
        assert nan != nan && !(nan < 0) && !(nan >= 0) && (int) nan == 0 && 1 / -(half - half) < 0;
        float sum = 16777216f;
        sum++;
        sum += half;
        int count = 7;
        count *= half;
        assert sum == 16777216f && count == 3 && -7.5 % (half * 4) == -1.5;
        assert Math.pow(2, count) == 8 && Math.round(-half) == 0 && Math.abs(Math.sin(half) - 0.479) < 0.001;
        final float four = 4;
        assert TWO + half == 2.5 && LETTER * half == 48.5 && three * four == 12 && (true ? 1 : 2.0) / three < half;
        assert (big > 0 ? 1 : half) == 1 && new Integer(3) * half == 1.5;
        double[] all = new double[2];
        all[1] += tenth;
        assert all[0] == 0 && all[1] == tenth;
    }

    static void strings(String none, char letter, Integer boxed, Character mark) {
        String text = "" + none + letter + 1 + (letter + 1) + boxed + mark + true + half + 2.5f;
        assert text.equals("nulla198-3!true0.52.5");
        text += text = "x";
        assert text.endsWith("2.5x") && text.length() == 22 && text.charAt(4) == 'a';
        assert kind("tw" + 'o') == 1 && kind(text.substring(22)) == 2 && kind(text) == 3;
        assert "b".compareTo(text) == -12 && new Main().text.toUpperCase().equals("FIELD");
        char[] letters = text.toCharArray();
        letters[0] = 'N';
        assert new String(letters, 0, 2).equals("Nu") && text.startsWith("nu");
        Object object = text;
        assert text.equals(object) && String.valueOf(object).equals(text) && boxed.toString().equals("-3");
        int caught = 0;
        try { text.charAt(22); } catch (IndexOutOfBoundsException e) { caught++; }
        try { Integer.parseInt(none); } catch (NumberFormatException e) { caught++; }
        try { text.concat(none); } catch (NullPointerException e) { caught++; }
        try { kind(none); } catch (NullPointerException e) { caught++; }
        assert caught == 4 && Integer.parseInt("-" + 12) == -12;
    }

    static void builders(String none) {
        StringBuilder first = new StringBuilder("n"), alias = first, other = new StringBuilder();
        for (int i = 0; i < 3; i++) alias.append(i).append(',');
        String before = first.toString();
        first.insert(0, none).append(other.append(new char[] {'o', 'k'})).setCharAt(1, 'U');
        assert before.equals("n0,1,2,") && ("" + alias).equals("nUlln0,1,2,ok") && other.length() == 2;
        assert other.append(other).reverse().deleteCharAt(0).toString().equals("oko");
        assert new StringBuffer("ab").append(1L).indexOf("1") == 2;
    }

    public static void main(String[] args) {
        reals(16777217, Long.MAX_VALUE, 0.1f);
        strings(null, 'a', -3, '!');
        builders(null);
        assert false;
    }
}
