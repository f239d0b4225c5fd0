import java.nio.file.Files;
import java.util.List;
import org.openapitools.client.ApiClient;
import org.openapitools.client.ApiException;
import org.openapitools.client.api.DefaultApi;
import org.openapitools.client.model.Row;

/** Calls every route through the generated client, and prints one typed field of each answer. */
public class Calls {
    static void print(String operation, Object value) {
        System.out.println(operation + " " + value.getClass().getSimpleName() + " " + value);
    }

    public static void main(String[] arguments) throws Exception {
        var client = new ApiClient();
        client.updateBaseUri(arguments[0]);
        var api = new DefaultApi(client);
        var bund = List.of("FGBL");
        String at = "2026-03-25T12:00Z", april = "2026-04";

        print("is_open", api.isOpen("FGBL", at, null, null, null, null, null).getIsOpen());
        print("status", api.status(bund, at, null, null, null, null, null).get(0).getPhase());
        print("sessions", api.sessions(april, null, bund, null, null, null, null, null, null).get(0).getClose());
        print("expiries", api.expiries("2026-03", null, null, null, bund, null, null, null, null, null).get(0).getLastTradingDay());
        print("holidays", api.holidays(april, null, bund, null, null, null, null, null).get(0).getDay());
        print("agenda", api.agenda(april, null, null, null, bund, null, null, null, null, null).get(0).getEvent());
        print("next", api.next("FGBL close", 1, at, null, null, null).get(0).getFire());
        print("products", api.products(bund, null, null).get(0).getDelisted());
        var rows = List.of(new Row().time(at).product("FGBL"), new Row().time(at).product("FGBL").contract("2026-03"));
        var labels = api.label(rows, null, null, null, null, null, null, null, null, null, null, null, null, null, null);
        print("label", labels.get(0).getIsOpen() && !labels.get(1).getIsOpen());
        print("health", api.health().getRules().get(0).getFile());
        print("metrics", api.metrics(bund, null, null, null).contains("eurex_open{"));
        print("board", Files.readString(api.board().toPath()).contains("<title>"));
        print("openapi", api.openapi() instanceof java.util.Map);
        try {
            api.isOpen("FECU", null, null, null, null, null, null);
        } catch (ApiException error) {
            print("error", error.getCode());
        }
    }
}
