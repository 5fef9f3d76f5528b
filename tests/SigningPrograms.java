import java.awt.image.BufferedImage;
import java.io.*;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.*;
import javax.imageio.ImageIO;
import org.apache.pdfbox.cos.*;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.pdmodel.interactive.digitalsignature.*;
import org.apache.pdfbox.pdmodel.interactive.digitalsignature.visible.*;
import org.apache.pdfbox.pdmodel.interactive.form.PDSignatureField;

/**
 * Has PDFBox, iText 2 and iText 5 append an update to a PDF, for tests/signing_programs.py.
 *
 * Each line of input is one order, written as a URL's query. Each line of output is the new PDF in
 * Base64, or "!" and an error. The signature's container is left blank for the caller to fill.
 */
public class SigningPrograms {
  static final int ROOM = 9000;

  final Map<String, String> order = new HashMap<>();
  final ByteArrayOutputStream output = new ByteArrayOutputStream();

  public static void main(String[] arguments) throws IOException {
    java.util.logging.Logger.getLogger("").setLevel(java.util.logging.Level.SEVERE);
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = input.readLine()) != null; ) {
      try {
        System.out.println(Base64.getEncoder().encodeToString(new SigningPrograms(line).run()));
      } catch (Exception | LinkageError error) {
        System.out.println("!" + error.toString().replace('\n', ' '));
      }
    }
  }

  SigningPrograms(String query) {
    for (String pair : query.split("&")) {
      String[] parts = pair.split("=", 2);
      order.put(parts[0], URLDecoder.decode(parts[1], StandardCharsets.UTF_8));
    }
  }

  byte[] run() throws Exception {
    switch (order.get("program") + (has("evidence") ? " evidence" : "")) {
      case "pdfbox": pdfbox(); break;
      case "itext2": itext2(); break;
      case "itext5": itext5(); break;
      case "pdfbox evidence": pdfboxEvidence(); break;
      case "itext5 evidence": itext5Evidence(); break;
      default: throw new IllegalArgumentException("no such program");
    }
    return output.toByteArray();
  }

  boolean has(String key) { return order.containsKey(key); }

  byte[] bytes(String key) { return Base64.getUrlDecoder().decode(order.get(key)); }

  float number(String key) { return Float.parseFloat(order.getOrDefault(key, "0")); }

  void pdfbox() throws Exception {
    try (PDDocument pdf = PDDocument.load(bytes("pdf")); SignatureOptions options = new SignatureOptions()) {
      PDSignature signature = new PDSignature();
      signature.setFilter(PDSignature.FILTER_ADOBE_PPKLITE);
      if (has("timestamp")) {
        signature.setType(COSName.DOC_TIME_STAMP);
        signature.setSubFilter(COSName.getPDFName("ETSI.RFC3161"));
      } else {
        signature.setSubFilter(PDSignature.SUBFILTER_ETSI_CADES_DETACHED);
        signature.setReason(order.get("reason"));
        signature.setSignDate(new GregorianCalendar());
      }
      if (has("certify")) pdfboxCertify(pdf, signature);
      if (has("field")) {
        PDSignatureField field = (PDSignatureField) pdf.getDocumentCatalog().getAcroForm(null).getField(order.get("field"));
        field.getCOSObject().setItem(COSName.V, signature);
        PDRectangle box = field.getWidgets().get(0).getRectangle();
        int page = pdf.getPages().indexOf(field.getWidgets().get(0).getPage());
        if (box.getWidth() > 0 && !has("plain")) pdfboxStamp(pdf, options, page, box);
      } else if (has("width")) {
        PDRectangle box = new PDRectangle(number("left"), number("bottom"), number("width"), number("height"));
        pdfboxStamp(pdf, options, (int) number("page") - 1, box);
      }
      options.setPreferredSignatureSize(ROOM);
      pdf.addSignature(signature, content -> new byte[0], options);
      pdf.saveIncremental(output);
    }
  }

  void pdfboxStamp(PDDocument pdf, SignatureOptions options, int page, PDRectangle box) throws IOException {
    BufferedImage picture = ImageIO.read(new ByteArrayInputStream(bytes("picture")));
    PDVisibleSignDesigner design = new PDVisibleSignDesigner(pdf, picture, page + 1);
    float fromTop = pdf.getPage(page).getMediaBox().getHeight() - box.getUpperRightY();
    design.coordinates(box.getLowerLeftX(), fromTop).width(box.getWidth()).height(box.getHeight());
    PDVisibleSigProperties stamp = new PDVisibleSigProperties();
    stamp.setPdVisibleSignature(design).page(page + 1).visualSignEnabled(true).buildSignature();
    options.setVisualSignature(stamp);
    options.setPage(page);
  }

  /** PDFBox leaves it to the application to write what ISO 32000-1, 12.8.2.2 asks for. */
  void pdfboxCertify(PDDocument pdf, PDSignature signature) {
    COSDictionary limits = new COSDictionary(), reference = new COSDictionary(), permissions = new COSDictionary();
    limits.setName("Type", "TransformParams");
    limits.setName("V", "1.2");
    limits.setInt("P", (int) number("certify"));
    reference.setName("Type", "SigRef");
    reference.setName("TransformMethod", "DocMDP");
    reference.setItem("TransformParams", limits);
    COSArray references = new COSArray();
    references.add(reference);
    signature.getCOSObject().setItem("Reference", references);
    permissions.setItem("DocMDP", signature);
    pdf.getDocumentCatalog().getCOSObject().setItem("Perms", permissions);
  }

  void pdfboxEvidence() throws Exception {
    try (PDDocument pdf = PDDocument.load(bytes("pdf"))) {
      COSStream certificate = pdf.getDocument().createCOSStream();
      try (OutputStream content = certificate.createOutputStream(COSName.FLATE_DECODE)) {
        content.write(bytes("evidence"));
      }
      COSDictionary catalogue = pdf.getDocumentCatalog().getCOSObject();
      COSDictionary store = child(catalogue, "DSS");
      byte[] hash = MessageDigest.getInstance("SHA-1").digest(pdf.getLastSignatureDictionary().getContents());
      append(store, "Certs", certificate);
      append(child(child(store, "VRI"), org.apache.pdfbox.util.Hex.getString(hash)), "Cert", certificate);
      catalogue.setNeedToBeUpdated(true);
      pdf.saveIncremental(output);
    }
  }

  /** The dictionary under a key, made if need be, and marked to be written. */
  static COSDictionary child(COSDictionary parent, String key) {
    if (!parent.containsKey(key)) parent.setItem(key, new COSDictionary());
    COSDictionary found = (COSDictionary) parent.getDictionaryObject(key);
    found.setNeedToBeUpdated(true);
    return found;
  }

  static void append(COSDictionary parent, String key, COSBase value) {
    COSArray values = new COSArray();
    if (parent.containsKey(key)) values.addAll((COSArray) parent.getDictionaryObject(key));
    values.add(value);
    parent.setItem(key, values);
  }

  void itext2() throws Exception {
    var reader = new com.lowagie.text.pdf.PdfReader(bytes("pdf"));
    var look = com.lowagie.text.pdf.PdfStamper.createSignature(reader, output, '\0', null, true).getSignatureAppearance();
    look.setLayer2Text("Podpis elektroniczny");
    look.setAcro6Layers(!has("layers"));
    look.setCertificationLevel((int) number("certify"));
    if (has("field")) look.setVisibleSignature(order.get("field"));
    else if (has("width")) {
      float left = number("left"), bottom = number("bottom");
      var box = new com.lowagie.text.Rectangle(left, bottom, left + number("width"), bottom + number("height"));
      look.setVisibleSignature(box, (int) number("page"), null);
    }
    var signature = new com.lowagie.text.pdf.PdfSignature(
        com.lowagie.text.pdf.PdfName.ADOBE_PPKLITE, com.lowagie.text.pdf.PdfName.ADBE_PKCS7_DETACHED);
    if (has("reason")) signature.setReason(order.get("reason"));
    signature.setDate(new com.lowagie.text.pdf.PdfDate());
    look.setCryptoDictionary(signature);
    var key = com.lowagie.text.pdf.PdfName.CONTENTS;
    look.preClose(new HashMap<>(Map.of(key, 2 * ROOM + 2)));
    var blank = new com.lowagie.text.pdf.PdfDictionary();
    blank.put(key, new com.lowagie.text.pdf.PdfString(new byte[ROOM]).setHexWriting(true));
    look.close(blank);
  }

  void itext5() throws Exception {
    var reader = new com.itextpdf.text.pdf.PdfReader(bytes("pdf"));
    var look = com.itextpdf.text.pdf.PdfStamper.createSignature(reader, output, '\0', null, true).getSignatureAppearance();
    if (has("timestamp")) {
      com.itextpdf.text.pdf.security.LtvTimestamp.timestamp(look, new BlankTimestamp(), null);
      return;
    }
    look.setLayer2Text("Podpis elektroniczny");
    look.setReason(order.get("reason"));
    look.setCertificationLevel((int) number("certify"));
    if (has("field")) look.setVisibleSignature(order.get("field"));
    else if (has("width")) {
      float left = number("left"), bottom = number("bottom");
      var box = new com.itextpdf.text.Rectangle(left, bottom, left + number("width"), bottom + number("height"));
      look.setVisibleSignature(box, (int) number("page"), null);
    }
    var blank = new com.itextpdf.text.pdf.security.ExternalBlankSignatureContainer(
        com.itextpdf.text.pdf.PdfName.ADOBE_PPKLITE, com.itextpdf.text.pdf.PdfName.ETSI_CADES_DETACHED);
    com.itextpdf.text.pdf.security.MakeSignature.signExternalContainer(look, blank, ROOM);
  }

  void itext5Evidence() throws Exception {
    var reader = new com.itextpdf.text.pdf.PdfReader(bytes("pdf"));
    var stamper = new com.itextpdf.text.pdf.PdfStamper(reader, output, '\0', true);
    for (String name : stamper.getAcroFields().getSignatureNames())
      stamper.getLtvVerification().addVerification(name, null, null, List.of(bytes("evidence")));
    stamper.close();
  }

  static class BlankTimestamp implements com.itextpdf.text.pdf.security.TSAClient {
    public int getTokenSizeEstimate() { return ROOM; }

    public MessageDigest getMessageDigest() throws java.security.GeneralSecurityException {
      return MessageDigest.getInstance("SHA-256");
    }

    public byte[] getTimeStampToken(byte[] imprint) { return new byte[0]; }
  }
}
