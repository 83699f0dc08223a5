import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.*;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.jaxrs.json.JacksonJsonProvider;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import javax.ws.rs.ClientErrorException;
import linegate.model.*;
import linegate.params.*;
import linegate.spec.*;
import org.jboss.resteasy.client.jaxrs.ResteasyClientBuilder;
import org.jboss.resteasy.client.jaxrs.ResteasyWebTarget;

/** Uses the gateway at the given URL through the generated interfaces and classes, and prints what it saw. */
public class Exchange {
  /** More than 32 bits hold. */
  static final long LARGE_SEQ = 5_000_000_000L;
  static final int WAIT_MS = 60_000;

  /** It refuses a field that the document lacks. Debian has no Jackson module for Optional, so that part is here. */
  @SuppressWarnings("rawtypes")
  static ObjectMapper mapper() {
    SimpleModule optionals = new SimpleModule().addSerializer(Optional.class, new JsonSerializer<Optional>() {
      public void serialize(Optional value, JsonGenerator out, SerializerProvider provider) throws IOException {
        provider.defaultSerializeValue(value.isPresent() ? value.get() : null, out);
      }
    }).addDeserializer(Optional.class, new OptionalReader(null));
    return new ObjectMapper().setSerializationInclusion(JsonInclude.Include.NON_NULL).registerModule(optionals);
  }

  static class OptionalReader extends JsonDeserializer<Optional<?>>
      implements com.fasterxml.jackson.databind.deser.ContextualDeserializer {
    final JavaType content;

    OptionalReader(JavaType content) {
      this.content = content;
    }

    public JsonDeserializer<?> createContextual(DeserializationContext context, BeanProperty property) {
      return new OptionalReader(context.getContextualType().containedType(0));
    }

    public Optional<?> deserialize(com.fasterxml.jackson.core.JsonParser in, DeserializationContext context)
        throws IOException {
      return Optional.of(context.readValue(in, content));
    }
  }

  static LineDefinition line() {
    return new LineDefinition()
        .protocol(LineDefinition.ProtocolEnum.ASYNC)
        .port("virtual://java")
        .dataBits(LineDefinition.DataBitsEnum.fromValue("8"))
        .terminators(List.of(10))
        .mailbox(new LineDefinition.Mailbox());
  }

  public static void main(String[] args) throws IOException {
    ResteasyWebTarget gateway =
        new ResteasyClientBuilder().register(new JacksonJsonProvider(mapper())).build().target(args[0]);
    LinesApiSpec lines = gateway.proxy(LinesApiSpec.class);
    MailboxApiSpec mailbox = gateway.proxy(MailboxApiSpec.class);

    for (String name : List.of("A", "B")) {
      System.out.println("defined " + lines.defineLine(new DefineLineParams(name), line()).getName());
    }
    SendMessageParams send = new SendMessageParams("A").idempotencyKey("order-1").waitMs(WAIT_MS);
    System.out.println("sent " + mailbox.sendMessage(send, new SendRequest().text("Grüezi\n")).getState());

    InboxMessage message = mailbox.readInbox(new ReadInboxParams("B").waitMs(WAIT_MS)).getMessages().get(0);
    System.out.println("received " + message.getText().trim());
    mailbox.clearInbox(new ClearInboxParams().line("B").through(message.getSeq()));

    long sent = lines.getLine("A").getTotals().getBytesSent();
    System.out.println("bytes " + sent);
    System.out.println("later " + mailbox.readInbox(new ReadInboxParams("B").after(LARGE_SEQ).waitMs(0)).getMessages());
    System.out.println("seq " + mapper().readValue("{\"seq\": " + LARGE_SEQ + "}", InboxMessage.class).getSeq());

    MonitoringApiSpec monitoring = gateway.proxy(MonitoringApiSpec.class);
    System.out.println("events " + !monitoring.listEvents(new ListEventsParams()).getEvents().isEmpty());
    System.out.println("traced " + !monitoring.getTrace(new GetTraceParams("A")).getFrames().isEmpty());
    try {
      lines.defineLine(new DefineLineParams("A").ifNoneMatch("*"), line());
    } catch (ClientErrorException refused) {
      System.out.println("refused " + refused.getResponse().readEntity(Problem.class).getErrorName());
    }
  }
}
